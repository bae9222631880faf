"""Who is asking, and what their role allows."""

from dataclasses import dataclass
from typing import Literal, get_args

Role = Literal["viewer", "analyst", "administrator"]
ROLES: tuple[Role, ...] = get_args(Role)


@dataclass(frozen=True)
class Visitor:
    """``sign_out`` is a path to POST to, where there is a way to sign out.

    Without sign-in there are two visitors: the person at this machine, and a guest of the demo.
    """

    name: str
    role: Role
    signed_in: bool = True
    sign_out: str | None = None

    @property
    def sees_borrowers(self) -> bool:
        return self.role != "viewer"

    @property
    def may_import(self) -> bool:
        return self.role == "administrator"


LOCAL = Visitor("local", "administrator", signed_in=False)
GUEST = Visitor("guest", "analyst", signed_in=False)
