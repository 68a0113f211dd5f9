import ctypes
import subprocess

import pytest

from perigee_cocotb import Suite
from simulators import LIBRARIES, QUICK_BUILD, ROOT, sources

DPI = ROOT / "build/dpi"


def build(core, folder):
    example = ROOT / "cmd/perigee-dpi/example/checksum_bench.sv"
    options = ["--binary", "--top-module", "checksum_bench", f"-DCORE={core}", "--Mdir", folder, *LIBRARIES]
    link = ["-MAKEFLAGS", QUICK_BUILD, "-LDFLAGS", f"-L{DPI} -lperigee -Wl,-rpath,{DPI}"]
    subprocess.run(["verilator", *options, *link, *sources(core), DPI / "perigee_dpi.sv", example], check=True)

    def run(*plusargs):
        done = subprocess.run([folder / "Vchecksum_bench", *plusargs], capture_output=True, text=True, cwd=folder)
        return done.returncode, done.stdout + done.stderr

    return run


def test_the_example_passes_only_with_the_right_model(tmp_path):
    run = build("pg_checksum", tmp_path)
    status, output = run()
    assert (status, "500 responses matched" in output) == (0, True), output
    for block, words in ("sdnv-encode", "response 1 is status 0"), ("crc", 'no block is named "crc"'):
        status, output = run(f"+block={block}")
        assert status != 0
        assert words in output


@pytest.mark.full
def test_the_example_finds_a_lost_carry(tmp_path):
    status, output = build("faulty_checksum", tmp_path)("+fault=1")
    assert status != 0
    assert ", expected status 0" in output


def test_the_library_from_c():
    library = ctypes.CDLL(str(DPI / "libperigee.so"))
    library.perigee_error.restype = ctypes.c_char_p
    suite = Suite.generate("snack", count=500, contexts=3, ranges=2)
    handle = library.perigee_open(b"snack", suite.contexts, suite.ranges)
    for vector in suite:
        if vector.reset:
            assert library.perigee_reset(handle) == 0
        for octet in vector.request.data:
            assert library.perigee_put(handle, octet) == 0
        assert library.perigee_predict(handle, ctypes.c_uint(vector.request.tuser)) == vector.response.status
        length = library.perigee_length(handle)
        assert bytes(library.perigee_get(handle, i) for i in range(length)) == vector.response.data
    assert library.perigee_get(handle, length) == library.perigee_get(handle, -1) == -1
    assert b"has no octet -1" in library.perigee_error()
    assert library.perigee_close(handle) == 0
    assert library.perigee_predict(handle, 0) == -1
    assert b"no predictor is open" in library.perigee_error()
