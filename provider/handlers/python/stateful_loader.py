"""Imports a handler module, and finds its methods."""
import importlib.util
import os
import re
import sys
from importlib.machinery import SourceFileLoader

from stateful_handler import HandlerError

OTHER_NAMES = {"delete": ["destroy", "remove"]}


def load(file, root, methods):
    """The module's functions, by event. `root` is the directory that travels with it, and `methods` is the provider's table."""
    names = vars(_import(file, root))
    functions = {}
    for method in methods:
        name = re.sub("[A-Z]", lambda letter: "_" + letter.group().lower(), method["name"])
        function = names.get(name)
        if callable(function):
            _refuse_imported(name, function, root)
            functions[method["event"]] = function
        elif method["isLifecycle"] and function is not None:
            raise HandlerError("its {} is of type {}, and must be a function".format(name, type(function).__name__))
        elif method["isLifecycle"]:
            _refuse_misnamed(name, names, root)
    if not any(method["isLifecycle"] and method["event"] in functions for method in methods):
        raise HandlerError("it must have the functions create, read, update and delete at its top level")
    return functions


def _import(file, root):
    name = os.path.splitext(os.path.basename(file))[0].replace(".", "_")
    directories = [os.path.dirname(file), root]
    # A module such as secrets.py or gitlab.py must not hide the library that it is named after.
    if name in sys.modules or importlib.util.find_spec(name):
        name = "stateful_module_" + name
        sys.path.extend(directories)
    else:
        sys.path[:0] = directories
    spec = importlib.util.spec_from_file_location(name, file, loader=SourceFileLoader(name, file))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except ModuleNotFoundError as error:
        raise HandlerError(
            "{}. If that is a file of yours, set `bundle` to a directory that holds both files. If it is a package, install it for {}, "
            "or choose another Python with STATEFUL_PYTHON".format(error, sys.executable)
        ) from error
    return module


def _library_of(function, root):
    """The name of the library that exports this function, or None if it is the user's own."""
    module = sys.modules.get(getattr(function, "__module__", None))
    if module is None or (getattr(module, "__file__", None) or "").startswith(root + os.sep):
        return None
    return module.__name__ if any(value is function for value in list(vars(module).values())) else None


def _refuse_imported(name, function, root):
    """After `from sqlalchemy import delete`, a delete could succeed without having deleted anything."""
    library = _library_of(function, root)
    if library:
        raise HandlerError(
            "it imports {0} from {1}, which would be called as the method {0}. Import it under another name, "
            "and call it from your own {0} if it is meant as the method".format(name, library)
        )


def _refuse_misnamed(name, names, root):
    """Any method may be left out, so one under another name would go unnoticed: for delete, until the object is left behind."""
    forms = [prefix + form.replace("_", "") for form in [name, *OTHER_NAMES.get(name, [])] for prefix in ("", "on")]
    for other, value in list(names.items()):
        if other.startswith("_") or not callable(value) or isinstance(value, type) or _library_of(value, root):
            continue
        if any(_is_slip(other.lower().replace("_", ""), form) for form in forms):
            raise HandlerError("it has {0} but no {1}, so {0} would never be called. Rename it".format(other, name))


def _is_slip(given, meant):
    """The rule of `meantName` in core/spelling.ts: equal or, for a longer name, one letter apart."""
    if len(meant) < 6:
        return given == meant
    at = len(os.path.commonprefix([given, meant]))
    skips = [(1, 0), (0, 1), (1, 1)] + ([(2, 2)] if given[at:at + 2] == meant[at:at + 2][::-1] else [])
    return any(given[at + left:] == meant[at + right:] for left, right in skips)
