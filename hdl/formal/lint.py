"""Lints the properties with Verilator, at the parameters of every proof."""

import subprocess
import sys

from proofs import PROOFS
from tools import FORMAL, sources


def main() -> int:
    """Return the exit status."""
    failed = 0
    for proof in PROOFS:
        command = ["verilator", "--lint-only", "-Wall", "--assert", "--coverage-user", "-DFORMAL"]
        command += [f"-I{FORMAL}", "--top-module", proof.top]
        command += [f"-G{key}={value}" for key, value in proof.parameters.items()]
        command += map(str, sources(proof.top))
        if subprocess.run(command, check=False).returncode != 0:
            print(f"{proof.name} has warnings")
            failed += 1
    print(f"{len(PROOFS) - failed} of {len(PROOFS)} proofs have no warnings")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
