import pytest

from core.data.importing import import_sources
from core.data.readers.kinds import TEMPLATES, recognise
from core.data.source import Source, open_register
from core.data.workspace.history import history
from core.data.workspace.preview import Codes, preview
from core.errors import InputError
from tests.core.data.samples import HEADER, bcra_line, save, workbook

LENDERS = ["BANK1", "BANK2"]


@pytest.fixture
def space(tmp_path):
    import_sources([save(tmp_path, TEMPLATES["loans"])], tmp_path / "space")
    return tmp_path / "space"


@pytest.mark.parametrize("kind", TEMPLATES)
def test_each_template_is_recognised_as_its_kind(tmp_path, kind):
    assert recognise(save(tmp_path, TEMPLATES[kind], "upload.csv"), lenders=LENDERS) == kind


def test_the_templates_make_a_register_with_no_warning(tmp_path):
    files = {kind: save(tmp_path, text, f"{kind}.csv") for kind, text in TEMPLATES.items()}
    given = Source(data=str(files.pop("loans")), cpi=files.pop("prices"), **files)
    assert given.open().warnings == ()


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (bcra_line(), "loans"),
        ("Bank,Company,2023,2024\nA,f,1,2\n", "loans"),
        (HEADER + "2024-01,A,B,1\n2024-01,B,A,1\n", "interbank"),
        (workbook(Hoja=[["Capitales"], [], ["Entidad", "Capital"], ["A", 1]]), "lenders"),
        ("Codigo;Periodo;Indice_IPC;Region\n0;202511;100;Nacional\n", "prices"),
        ("month,bank,type,who,exposure\n2024-01,A,loan,f,1\n", None),
        (b"%PDF-1.4", None),
        ("", None),
    ],
    ids=range(8),
)
def test_a_file_is_known_by_its_content(tmp_path, content, kind):
    assert recognise(save(tmp_path, content, "upload")) == kind


def test_a_preview_says_what_matched_and_what_did_not_and_stores_nothing(space, tmp_path):
    table = "lender,month,capital,rwa\nbank1,2024-09,900000,\nGONE,2024-12,1,\n"
    found = preview(save(tmp_path, table, "capital.csv"), "lenders", space)
    assert (found.matched, found.replaces) == (1, False)
    assert (found.unmatched, found.uncovered) == (Codes(1, ("GONE",)), Codes(1, ("BANK2",)))
    assert (found.columns, found.months) == (("capital",), ("2024-09", "2024-12"))
    assert "different units" in str(found.warnings[-1])
    assert (len(history(space).changes), open_register(space).lenders.capital) == (1, {})


@pytest.mark.parametrize(("kind", "matched"), [("borrowers", 2), ("interbank", 2), ("prices", 1)])
def test_a_preview_says_when_a_stored_table_would_be_replaced(space, tmp_path, kind, matched):
    file = save(tmp_path, TEMPLATES[kind], "table.csv")
    before = preview(file, kind, space)
    assert (before.matched, before.uncovered.count, before.replaces) == (matched, 0, False)
    import_sources([], space, Source(**{kind.replace("prices", "cpi"): file}))
    assert preview(file, kind, space).replaces


def test_a_table_needs_loans_to_describe(tmp_path):
    with pytest.raises(InputError, match="loans first"):
        preview(save(tmp_path, TEMPLATES["lenders"]), "lenders", tmp_path / "new")
