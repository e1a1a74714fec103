"""`cmake --install` of the build under test. clean_machine.sh checks the Debian packages."""

import re
import subprocess
from pathlib import Path

import pytest
from support.ctl import ROOT, install_grpcurl
from support.daemon import BIN_DIR
from support.etcd import address, reserve_port

HERE = Path(__file__).parent
SETTINGS = "share/bandway/bandwayd.toml"


def output(*command, **options):
    return subprocess.check_output(command, text=True, **options)


@pytest.fixture(scope="module")
def build():
    install_grpcurl()
    return BIN_DIR.parent


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    """Moved after installing, so that nothing can rely on where it was put."""
    folder = tmp_path_factory.mktemp("install")
    output("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def test_the_installed_programs_run_the_main_job_on_the_installed_settings(prefix):
    ports = [reserve_port(), reserve_port()]
    target, metrics = map(address, ports)
    # Neither the checkout's programs nor a grpcurl of the user's own is on this PATH.
    env = {"PATH": f"{prefix}/bin:/usr/bin:/bin", "BANDWAY_TARGET": target}
    flags = ["--config", prefix / SETTINGS, "--listen", target, "--metrics-listen", metrics]
    assert "in sqlite" in output(HERE / "main_job.sh", *flags, env=env)


def test_another_project_links_the_core_and_compiles_the_protos(build, prefix, tmp_path):
    flags = [f"-DCMAKE_PREFIX_PATH={prefix}"]
    cache = (build / "CMakeCache.txt").read_text()
    if sanitizers := re.search("^BANDWAY_SANITIZE:STRING=(.+)", cache, re.M):
        flags.append(f"-DCMAKE_CXX_FLAGS=-fsanitize={sanitizers[1]}")
    log = output("cmake", "-GNinja", "-S", HERE / "consumer", "-B", tmp_path, *flags)
    output("cmake", "--build", tmp_path)
    assert re.fullmatch(r"1 lightpath of [1-3] hops\n", output(tmp_path / "consumer"))
    assert output(tmp_path / "reader", "europe85") == "103 links\n"
    protos = re.search("Protos: (.*)", log)[1]
    output("protoc", "-I", protos, "-o", tmp_path / "api.pb", "bandway/v1/service.proto")


def test_the_install_holds_what_the_manual_says(prefix):
    paths = re.findall(r"^\| `/usr/(.*?)` \|", (ROOT / "docs/installing.md").read_text(), re.M)
    assert len(paths) > 5
    assert [path for path in paths if not any(prefix.glob(path))] == []


def test_the_settings_that_are_commented_out_are_flags_too(prefix):
    keys = re.findall(r"^#?([a-z-]+) = ", (prefix / SETTINGS).read_text(), re.M)
    flags = re.findall(r"--([a-z-]+)", output(prefix / "bin/bandwayd", "--help"))
    assert "tls-key" in keys and set(keys) <= set(flags)


def test_the_unit_is_valid_and_hardened(prefix, tmp_path):
    text = (prefix / "lib/systemd/system/bandwayd.service").read_text()
    unit = tmp_path / "bandwayd.service"
    unit.write_text(text.replace("ExecStart=bandwayd", f'ExecStart="{prefix}/bin/bandwayd"'))
    assert "bandwayd" not in output("systemd-analyze", "verify", unit, stderr=subprocess.STDOUT)
    # An exposure of at most 1.5 out of 10.
    output("systemd-analyze", "security", "--offline=true", "--threshold=15", unit)
