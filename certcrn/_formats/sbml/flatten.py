"""Reading SBML, with hierarchical (``comp``) models flattened."""

import os
import posixpath
import re
import tempfile
from typing import Any

import libsbml

from ..._support.errors import InputError
from ..._support.limits import MAX_REACTIONS
from ..siblings import Siblings
from .document import Document, described, each, prepare, require_readable
from .literals import Literals

MAX_FILES = 200


def read_sbml(data: bytes, siblings: Siblings, literals: Literals | None = None) -> Document:
    literals = literals or Literals()
    text, sources = prepare(data, literals)
    document = Document(libsbml.readSBMLFromString(text), literals)
    require_readable(document.sbml)
    plugin = document.model.getPlugin("comp")
    if plugin is None or not plugin.getNumSubmodels():
        return document
    # libSBML follows references by itself, so it is shown a scratch folder with vetted copies.
    with tempfile.TemporaryDirectory() as scratch:
        files = _gather(sources, siblings, literals)
        _require_bounded(files | {"": document.sbml})
        models = [model for sbml in (document.sbml, *files.values()) for model in _models(sbml)]
        _rename_locals(models)
        if scaled := [model.getId() for model in models[1:] if model.isSetConversionFactor()]:
            document.obstacle = f"flattening loses the conversion factor of the model {scaled[0]}"
        for path, sbml in files.items():
            try:
                os.makedirs(os.path.dirname(copy := os.path.join(scratch, path)), exist_ok=True)
                with open(copy, "w", encoding="utf-8") as file:
                    file.write(libsbml.writeSBMLToString(sbml))
            except OSError as error:
                raise InputError(f"{path}: {error}") from None
        document.sbml.setLocationURI("file:" + os.path.join(scratch, ".model.xml"))
        _flatten(document.sbml)
    document.notes.append("flattened the comp submodels")
    document.has_line_numbers = False
    return document


def _resolved(referrer: str, source: str) -> str:
    path = posixpath.normpath(
        posixpath.join(posixpath.dirname(referrer), source.removeprefix("file:"))
    )
    if re.search(r"[:\\?]|^/|^\.\.(/|$)|^\.$", path):
        raise InputError(
            f"the model refers to {source[:200]!r}; only files inside its own folder are read"
        )
    return path


def _gather(sources: list[str], siblings: Siblings, literals: Literals) -> dict[str, Any]:
    files: dict[str, Any] = {}
    pending = [_resolved("", source) for source in sources]
    for path in pending:
        if path in files:
            continue
        if len(files) == MAX_FILES:
            raise InputError(f"the model refers to more than the limit of {MAX_FILES} files")
        data = siblings(path)
        try:
            text, further = prepare(data, literals, digits=15)  # which is what libSBML writes
            files[path] = libsbml.readSBMLFromString(text)
            require_readable(files[path])
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        pending += [_resolved(path, source) for source in further]
    return files


def _require_bounded(files: dict[str, Any]) -> None:
    """Count what flattening would make, since a few nested definitions can make billions."""
    sizes: dict[tuple[str, str], int] = {}

    def size(path: str, name: str, depth: int) -> int:
        if depth > 50:
            raise InputError("the comp submodels contain themselves, or nest more than 50 deep")
        if (path, name) in sizes:
            return sizes[path, name]
        model, plugin = files[path].getModel(), files[path].getPlugin("comp")
        if name and name != model.getId():
            if plugin and (external := plugin.getExternalModelDefinition(name)):
                return size(
                    _resolved(path, external.getSource()), external.getModelRef(), depth + 1
                )
            if (model := plugin and plugin.getModelDefinition(name)) is None:
                raise InputError(f"a submodel refers to the model {name}, which is not defined")
        parts = model.getPlugin("comp")
        total = 1 + max(model.getNumReactions(), model.getNumSpecies(), model.getNumParameters())
        for submodel in parts.getListOfSubmodels() if parts else ():
            total += 20 + size(path, submodel.getModelRef(), depth + 1)
        sizes[path, name] = total
        return int(total)

    if size("", "", 0) > MAX_REACTIONS:
        raise InputError(f"flattened, the model is larger than the limit of {MAX_REACTIONS} parts")


def _models(sbml: Any) -> list[Any]:
    plugin = sbml.getPlugin("comp")
    return [sbml.getModel(), *(each(plugin.getListOfModelDefinitions()) if plugin else ())]


def _rename_locals(models: list[Any]) -> None:
    """Rename each local parameter that could capture a name that flattening puts into its law.

    Such a name has a submodel's prefix, or belongs to a model that has submodels.
    """
    taken, outer = set(), set()
    for model in models:
        lists = (
            model.getListOfParameters(),
            model.getListOfSpecies(),
            model.getListOfCompartments(),
        )
        ids = {element.getId() for elements in lists for element in each(elements)}
        for reaction in each(model.getListOfReactions()):
            references = (*reaction.getListOfReactants(), *reaction.getListOfProducts())
            ids |= {element.getId() for element in (reaction, *references)}
        taken |= ids
        if (plugin := model.getPlugin("comp")) and plugin.getNumSubmodels():
            outer |= ids
    laws = (r.getKineticLaw() for model in models for r in each(model.getListOfReactions()))
    for law in (law for law in laws if law is not None and law.isSetMath()):
        local = each(law.getListOfLocalParameters())
        taken |= {parameter.getId() for parameter in local}
        for parameter in (p for p in local if p.getId() in outer or "__" in p.getId()):
            name = re.sub("_+", "_", parameter.getId() + "_local")
            while name in taken:
                name += "x"
            taken.add(name)
            law.getMath().renameSIdRefs(parameter.getId(), name)
            parameter.setId(name)


def _flatten(sbml: Any) -> None:
    options = libsbml.ConversionProperties()
    options.addOption("flatten comp", True)
    options.addOption("performValidation", False)
    options.addOption("leavePorts", False)
    sbml.getErrorLog().clearLog()
    status = sbml.convert(options)
    errors = [sbml.getError(k) for k in range(sbml.getNumErrors())]
    causes = [described(e) for e in errors if _is_about_a_reference(e)]
    if causes or status != libsbml.LIBSBML_OPERATION_SUCCESS:
        causes += [described(e) for e in errors if e.getSeverity() >= libsbml.LIBSBML_SEV_ERROR]
        raise InputError(
            f"the comp model cannot be flattened: {' '.join([*dict.fromkeys(causes)][:2])}"
        )


def _is_about_a_reference(error: Any) -> bool:
    """Tell whether a replacement or a deletion was skipped, which does not fail the conversion."""
    severe = error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR and error.getPackage() == "comp"
    return severe or error.getErrorId() in (
        libsbml.CompIdRefMayReferenceUnknownPackage,
        libsbml.CompMetaIdRefMayReferenceUnknownPkg,
    )
