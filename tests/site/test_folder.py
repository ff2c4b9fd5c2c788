import pytest

from bridge import BridgeError
from bridge.messages import translate
from bridge.site.folder import SiteFolder
from tests.site.sites import files

FIRST = [("index.html", "first"), ("peat/index.html", "peat")]
SECOND = [("index.html", "second"), ("coal/index.html", "coal")]


@pytest.fixture(params=["from outside", "from inside"])
def site(request, tmp_path, monkeypatch):
    """An earlier site. The working directory cannot be renamed, so its contents are exchanged instead."""
    site = tmp_path / "www" / "site"
    SiteFolder(site).replace(FIRST)
    if request.param == "from inside":
        monkeypatch.chdir(site)
    return site


def test_publishing_again_leaves_only_the_new_site(site):
    site.chmod(0o750)
    SiteFolder(site).replace(SECOND)
    assert sorted(path.name for path in site.iterdir()) == [".gost-bridge-files", "coal", "index.html"]
    assert (site / "index.html").read_text() == "second"
    assert site.stat().st_mode & 0o777 == 0o750
    assert list(site.parent.iterdir()) == [site]


def test_an_interrupted_run_leaves_the_earlier_site_whole(site):
    def interrupted():
        yield SECOND[0]
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        SiteFolder(site).replace(interrupted())
    assert files(site.parent) == ["site/.gost-bridge-files", "site/index.html", "site/peat/index.html"]
    assert (site / "index.html").read_text() == "first"


def test_a_move_that_fails_is_undone(site, monkeypatch):
    rename = type(site).rename

    def failing(source, target):
        if "new" in source.parts[-2:]:
            raise OSError(5, "Input/output error")
        return rename(source, target)

    monkeypatch.setattr(type(site), "rename", failing)
    with pytest.raises(BridgeError, match=r"cannot write .*: Input/output error"):
        SiteFolder(site).replace(SECOND)
    assert files(site.parent) == ["site/.gost-bridge-files", "site/index.html", "site/peat/index.html"]


@pytest.mark.parametrize("name", ["notes.txt", ".git/config", "peat/photo.jpg"])
def test_a_site_with_someone_elses_file_in_it_is_refused(site, name):
    (site / name).parent.mkdir(exist_ok=True)
    (site / name).write_text("mine")
    with pytest.raises(BridgeError, match=f"holds files that gost-bridge did not write \\('{name}'\\)"):
        SiteFolder(site).replace(SECOND)
    assert (site / name).read_text() == "mine"
    assert (site / "index.html").read_text() == "first"


def test_a_folder_that_only_looks_like_a_site_is_refused(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(BridgeError, match="did not write"):
        SiteFolder(tmp_path).check_replaceable()


def test_a_link_in_the_place_of_our_file_is_someone_elses(site, tmp_path):
    (site / "index.html").unlink()
    (site / "index.html").symlink_to(tmp_path)
    with pytest.raises(BridgeError, match="did not write"):
        SiteFolder(site).check_replaceable()


def test_a_link_to_the_site_stays_a_link(site, tmp_path):
    (tmp_path / "current").symlink_to(site)
    SiteFolder(tmp_path / "current").replace(SECOND)
    assert (tmp_path / "current").is_symlink()
    assert (site / "index.html").read_text() == "second"


def test_an_input_inside_the_site_is_not_replaced(site):
    with pytest.raises(BridgeError, match="is an input"):
        SiteFolder(site).check_replaceable([site / "index.html"])


def test_a_file_is_not_replaced_by_a_site(site):
    with pytest.raises(BridgeError, match="is a file"):
        SiteFolder(site / "index.html").check_replaceable()
    with pytest.raises(BridgeError, match="cannot write"):
        SiteFolder(site / "index.html" / "inner").replace(SECOND)


def test_only_a_few_of_someone_elses_files_are_named(tmp_path):
    for name in "abcde":
        (tmp_path / name).write_text("mine")
    with pytest.raises(BridgeError, match=r"\('.', '.', '.' and more\)") as refusal:
        SiteFolder(tmp_path).check_replaceable()
    assert "' и другие)" in translate(refusal.value.message, "ru")
