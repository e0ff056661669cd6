import os

from cest_cli.runtime.jit import store


def test_a_read_only_install_caches_in_the_users_folder(tmp_path, monkeypatch):
    (tmp_path / "install").write_text("No folder can be made in a file, not even by root.")
    monkeypatch.setattr(store, "PACKAGE", tmp_path / "install")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    assert store.fetch("kernel.o") is None
    store.keep("kernel.o", b"code")
    assert store.fetch("kernel.o") == b"code"
    assert list((tmp_path / "home" / "cest").glob("*/kernel.o"))


def test_the_cache_key_covers_every_file_with_a_kernel():
    covered = {path for folder in store.KERNEL_FOLDERS for path in store.PACKAGE.glob(folder)}
    for path in store.PACKAGE.rglob("*.py"):
        has_a_kernel = "@portable" in path.read_text() or "@compiled_form" in path.read_text()
        assert path.parent in covered or not has_a_kernel, path


def test_an_installation_drops_its_own_old_code_and_leaves_that_of_others(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def keep(installation, source):
        monkeypatch.setattr(store, "PACKAGE", tmp_path / installation)
        monkeypatch.setattr(store, "source_digest", lambda: source * 16)
        store.keep("kernel.o", b"code")
        return "".join(sorted(path.parent.name[-1] for path in tmp_path.glob("cest/*/kernel.o")))

    assert keep("ours", "a") == keep("theirs", "a") == "a"
    assert keep("ours", "b") == "ab"
    assert keep("ours", "c") == "ac"
    loose, foreign = tmp_path / "cest" / f"iterate_{'0' * 24}.o", tmp_path / "cest" / "notes.txt"
    loose.touch()
    foreign.touch()
    os.utime(tmp_path / "cest" / f"kernels-{'a' * 16}", (0, 0))
    assert keep("ours", "c") == "c"
    assert foreign.exists() and not loose.exists()
