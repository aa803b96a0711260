"""Coverage-guided fuzzing: python -m tests.fuzz TARGET [libFuzzer options].

A target is an input format or "certificate". Anything but a clean refusal stops the run.
"""

import contextlib
import sys
import tempfile
from pathlib import Path

SEEDS = {
    "text": [b'R1: 2X + 1/2 "a b" (k)<->(l) -1 Y -> 0; A <- # c'],
    "stoichiometry": [b"-1 1\n2 -0.5\n", b"1,2\n3,4"],
    "source-target": [b"S MATRIX\n1 0\nT MATRIX\n0 1\nV MATRIX\n*"],
    "sauro": [b"1 4 0 1 0 2 3 0 4 0"],
    "net": [
        b"begin species\n1 A 1\n2 $B 1\nend species\nbegin reactions\n1 1,1 2 k\nend reactions"
    ],
}


def main():
    import atheris

    with atheris.instrument_imports(include=["certcrn"]):
        import certcrn
        import certcrn._dynamics.result
        import certcrn._formats.bionetgen
        import certcrn._formats.control
        from certcrn._formats import Input, load

    from .sbml_builders import SIMPLE

    target, *options = sys.argv[1:]
    released = (Path(__file__).parent / "released").glob("*.json")
    seeds = SEEDS | {"sbml": [SIMPLE.encode()], "certificate": [p.read_bytes() for p in released]}

    def attempt(data):
        if target == "certificate":
            with contextlib.suppress(certcrn.CertificateError):
                str(certcrn.verify(data))
        else:
            with contextlib.suppress(certcrn.InputError):
                str(load(Input("fuzz", data, target)))

    corpus = Path(tempfile.mkdtemp())
    for k, seed in enumerate(seeds[target]):
        (corpus / str(k)).write_bytes(seed)
    atheris.Setup(
        [sys.argv[0], str(corpus), f"-artifact_prefix={corpus}/", "-timeout=10", *options], attempt
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
