"""A small OpenID Connect provider on loopback. Whoever types a known name is that person."""

import secrets
import threading
import time
from contextlib import contextmanager
from urllib.parse import urlencode

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa
from flask import Flask, redirect, request
from werkzeug.serving import make_server

CLIENT = "hypercredit"


class Provider:
    def __init__(self, groups):
        self.groups = groups
        self.url = None
        self.heard = []
        self.sessions = {}
        self._grants = {}
        self._key = rsa.generate_private_key(65537, 2048)
        self.application = Flask(__name__)
        self.application.before_request(self._listen)
        self.application.get("/.well-known/openid-configuration")(self.describe)
        for view in (self.authorize, self.token, self.keys, self.logout):
            self.application.route(f"/{view.__name__}", methods=["GET", "POST"])(view)

    def _listen(self):
        self.heard.append(f"{request.url}\n{request.headers}\n{request.form}")

    def describe(self):
        return {
            "issuer": self.url,
            "authorization_endpoint": f"{self.url}/authorize",
            "token_endpoint": f"{self.url}/token",
            "jwks_uri": f"{self.url}/keys",
            "id_token_signing_alg_values_supported": ["RS256"],
            "code_challenge_methods_supported": ["S256"],
        }

    def keys(self):
        return {"keys": [jwt.algorithms.RSAAlgorithm.to_jwk(self._key.public_key(), as_dict=True)]}

    def authorize(self):
        """Like a real provider, it asks nothing of someone whose session it still holds."""
        session = request.cookies.get("provider") or secrets.token_hex()
        if request.form.get("name") in self.groups:
            self.sessions[session] = request.form["name"]
        if session not in self.sessions:
            return '<form method="post"><input name="name"><button>Continue</button></form>'
        answer = {"code": self._grant(session), "state": request.args["state"]}
        response = redirect(f"{request.args['redirect_uri']}?{urlencode(answer)}", 303)
        response.set_cookie("provider", session)
        return response

    def token(self):
        """Each code and refresh token works once, so a refreshed cookie that is lost shows."""
        session = self._grants.pop(request.form.get("code") or request.form["refresh_token"], None)
        if session not in self.sessions:
            return {"error": "invalid_grant"}, 400
        name = self.sessions[session]
        claims = {"iss": self.url, "aud": CLIENT, "sub": name, "sid": session}
        claims |= {"email": f"{name}@example.org", "email_verified": True}
        claims |= {"preferred_username": name, "groups": self.groups[name]}
        return {
            "id_token": jwt.encode(claims | {"exp": int(time.time()) + 3600}, self._key, "RS256"),
            "access_token": secrets.token_hex(),
            "refresh_token": self._grant(session),
            "token_type": "Bearer",
            "expires_in": 3600,
        }

    def logout(self):
        claims = jwt.decode(
            request.args["id_token_hint"], self._key.public_key(), ["RS256"], audience=CLIENT
        )
        self.sessions.pop(claims["sid"], None)
        return ""

    def _grant(self, session):
        self._grants[code := secrets.token_hex()] = session
        return code


@contextmanager
def identity_provider(groups):
    """A provider that knows these people and their ``groups``."""
    provider = Provider(groups)
    server = make_server("127.0.0.1", 0, provider.application, threaded=True)
    # To a browser this is another site than 127.0.0.1, as a real provider is.
    provider.url = f"http://localhost:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    try:
        yield provider
    finally:
        server.shutdown()
        server.server_close()
