"""From a network or a model to a conclusion about its dynamics."""

from .._formats import has_rate_laws, sbml_behind
from .._model.network import Network
from .._support.deadline import Deadline, OutOfTime
from .._support.limits import DEFAULT_TIMEOUT
from .._verdicts.certificate import Document, provenance
from ..checker import CertificateError
from .narration import assumptions
from .obstacles import obstacle, where_it_stalled
from .replay import FORMAT, VERSION
from .result import Permanence, Stalled
from .stages import Prover
from .terms import KineticSystem

REDUCED_NOTE = "the conclusion is about the quasi-steady-state reduction, not the full network"
REDUCED_MODEL = "quasi_steady_state"
_OUT_OF_TIME = obstacle("time limit", "the time limit was reached")


def kinetics_of(network: Network, deadline: Deadline) -> tuple[KineticSystem | Document, list[str]]:
    """Return the terms, or the obstacle to deriving them, with notes on the reading."""
    if not has_rate_laws(network):
        return KineticSystem.mass_action(network), list(network.notes)
    from .laws import Unsupported, equations_of

    document = sbml_behind(network)
    notes = document.notes + ([REDUCED_NOTE] if document.model.getId() == REDUCED_MODEL else [])
    try:
        equations = equations_of(document, deadline)
        return equations.system(deadline), notes + equations.notes
    except Unsupported as error:
        return obstacle(error.kind, str(error), **error.details), notes
    except OutOfTime:
        return _OUT_OF_TIME, notes


def permanence(network: Network, *, timeout: float | None = DEFAULT_TIMEOUT) -> Permanence:
    """Try to prove that no species dies out or blows up.

    A network read from SBML or Antimony is judged by that model's rate laws, and any other by
    κ-variable mass action.

    >>> from certcrn import families
    >>> permanence(families.clock(0)).conclusion
    'permanent'
    >>> permanence(families.processive(1)).conclusion
    'persistent'
    """
    if not isinstance(network, Network):
        raise TypeError("permanence takes a Network: use certcrn.read(path)")
    deadline = Deadline(timeout)
    kinetics, notes = kinetics_of(network, deadline)
    system = kinetics if isinstance(kinetics, KineticSystem) else None

    def result(body: Document) -> Permanence:
        document = {"format": FORMAT, "version": VERSION, **body}
        document["provenance"] = provenance(network._origin, tuple(notes))
        stalled = Stalled(system) if "obstacle" in body else None
        return Permanence(document, assumptions(has_rate_laws(network)), stalled)

    if system is None:
        return result({"conclusion": "not shown", "obstacle": kinetics, "steps": []})
    prover = Prover(system, deadline)
    try:
        prover.run()
        if (conclusion := prover.known.conclusion()) != "not shown":
            return result(
                {"conclusion": conclusion, "system": system.to_json(), "steps": prover.steps}
            )
        cause = where_it_stalled(prover)
    except OutOfTime:
        cause = _OUT_OF_TIME
    except CertificateError as error:
        cause = obstacle("undecided", f"the replay rejected what was found: {error}")
    return result({"conclusion": "not shown", "obstacle": cause, "steps": prover.steps})
