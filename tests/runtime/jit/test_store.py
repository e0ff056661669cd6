from cest_cli.runtime.jit import store


def test_a_read_only_install_caches_in_the_users_folder(tmp_path, monkeypatch):
    (tmp_path / "install").write_text("No folder can be made in a file, not even by root.")
    monkeypatch.setattr(store, "PACKAGE", tmp_path / "install")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    assert store.fetch("kernel.o") is None
    assert store.keep("kernel.o", b"code")
    assert store.fetch("kernel.o") == b"code"
    assert (tmp_path / "home" / "cest" / "kernel.o").exists()


def test_the_cache_key_covers_every_file_with_a_kernel():
    from cest_cli.runtime.jit import runtime, store

    covered = {path for folder in runtime.KERNEL_FOLDERS for path in store.PACKAGE.glob(folder)}
    for path in store.PACKAGE.rglob("*.py"):
        has_a_kernel = "@portable" in path.read_text() or "@compiled_form" in path.read_text()
        assert path.parent in covered or not has_a_kernel, path
