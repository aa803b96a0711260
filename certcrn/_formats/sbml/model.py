"""The Model of an SBML document."""

from functools import partial

from ..._model.laws import Kinetics, Laws
from ..._model.model import SEE_FATE, Model, NoNetwork
from ..._model.names import distinct_names
from ..._model.network import Network
from .document import Document, each
from .reactions import reaction_list


def model_of(document: Document) -> Model:
    network: Network | str
    literal = None
    ruled = {rule.getVariable() for rule in each(document.model.getListOfRules()) if rule.isRate()}
    try:
        network = reaction_list(document, document.empty)
        literal = reaction_list(document, ()) if document.empty.keys() - document.fixed else None
    except NoNetwork as error:
        if not ruled and document.fixed.issuperset(document.species):
            raise
        network = f"{error}{SEE_FATE}"
    names = {name: species.getName() for name, species in document.species.items()}
    for name in sorted(ruled - names.keys()):
        element = document.model.getParameter(name) or document.model.getCompartment(name)
        names[name] = "" if element is None else element.getName()
    return Model(
        network, Laws(partial(_kinetics, document)), distinct_names(names, ()), _literal=literal
    )


def _kinetics(document: Document) -> Kinetics:
    from .kinetics import kinetics_of

    return kinetics_of(document)
