"""Proves the properties, checks that they find planted faults, and prints a table."""

import argparse
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

from proofs import PROOFS, Fault, Proof
from tools import FORMAL, Model, NoVerdictError

OUTPUT = FORMAL.parent.parent / "build" / "formal"
SEARCH_CLOCKS = 20


def prove(proof: Proof, model: Model) -> tuple[bool, str]:
    """Return whether the proof stands, and its entry in the table."""
    if not model.holds_from_reset(proof.depth):
        return False, "counterexample"
    if not model.is_inductive(proof.depth):
        return False, "not inductive"
    if not model.reaches_covers(SEARCH_CLOCKS):
        return False, "cover not reached"
    return True, "proved"


def catch(proof: Proof, fault: Fault, model: Model) -> tuple[bool, str]:
    """Return whether the fault is found, and its entry in the table."""
    if fault.deep:
        return (False, "missed") if model.is_inductive(proof.depth) else (True, "breaks induction")
    return (False, "missed") if model.holds_from_reset(SEARCH_CLOCKS) else (True, "caught")


def run(proof: Proof, fault: Fault | None, seconds: float) -> bool:
    """Print one row of the table, and return whether it is good."""
    folder = OUTPUT / _slug(proof.name) / (_slug(fault.name) if fault else "proof")
    shutil.rmtree(folder, ignore_errors=True)
    start = time.monotonic()
    try:
        model = Model(proof, folder, seconds, fault.edit if fault else None)
        good, result = catch(proof, fault, model) if fault else prove(proof, model)
    except NoVerdictError as error:
        good, result = False, str(error)
    if not good:
        result = f"FAILED: {result}; see {folder}"
    label = f"  fault: {fault.name}" if fault else proof.name
    print(f"{label:<40}{time.monotonic() - start:>8.1f}  {result}", flush=True)
    return good


def _slug(name: str) -> Path:
    return Path(re.sub(r"\W+", "-", name))


def main() -> int:
    """Run the chosen proofs, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="run only the proofs whose names start so")
    parser.add_argument("--seconds", type=float, default=120, help="time limit for each row")
    arguments = parser.parse_args()
    for name in arguments.names:
        if not any(proof.name.startswith(name) for proof in PROOFS):
            parser.error(f"no proof's name starts with {name!r}")
    for tool in ("yowasp-yosys", "yowasp-yosys-smtbmc", "yices-smt2"):
        if shutil.which(tool) is None:
            parser.error(f"{tool} is missing; `make formal` installs it")
    # The first start compiles Yosys, which must not count against a proof's time.
    subprocess.run(["yowasp-yosys", "-V"], stdout=subprocess.DEVNULL, check=True)

    chosen = [proof for proof in PROOFS if proof.name.startswith(tuple(arguments.names) or "")]
    print(f"{'Proof':<40}{'Seconds':>8}  Result")
    proofs: list[bool] = []
    faults: list[bool] = []
    for proof in chosen:
        proofs.append(run(proof, None, arguments.seconds))
        # A proof that already fails would seem to find any fault.
        faults += [proofs[-1] and run(proof, fault, arguments.seconds) for fault in proof.faults]
    print(f"{sum(proofs)} of {len(proofs)} proved; {sum(faults)} of {len(faults)} faults found")
    return 0 if all(proofs + faults) else 1


if __name__ == "__main__":
    sys.exit(main())
