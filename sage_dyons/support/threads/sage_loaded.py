"""
Importing this module loads Sage, whichever thread does it.

By itself Sage loads only in the main thread, since it sets signal handlers and starts PARI for the
thread that imports it. Here both are left for the main thread to do before its next line.
"""

from __future__ import annotations

import ctypes
import signal
import sys
import threading
from concurrent.futures import Future
from importlib import import_module
from typing import Any


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)
def _finish_in_main_thread(_: Any) -> int:
    import_module("cypari2").Pari(*_pari_stack)
    import_module("cysignals").init_cysignals()
    return 0


def _load_and_stay(loaded: Future[tuple[int, int]]) -> None:
    set_handler: Any = signal.signal
    loader = threading.current_thread()

    def unless_loading(*arguments: Any) -> Any:
        return None if threading.current_thread() is loader else set_handler(*arguments)

    try:
        try:
            signal.signal = unless_loading  # type: ignore[assignment]
            pari = import_module("sage.all").pari
        finally:
            signal.signal = set_handler
        loaded.set_result((pari.stacksize(), pari.stacksizemax()))
    except BaseException as error:
        loaded.set_exception(error)
    # OpenBLAS crashes at exit if the thread that loaded it has ended.
    threading.Event().wait()


if "sage.all" in sys.modules or threading.current_thread() is threading.main_thread():
    import_module("sage.all")
else:
    _loaded: Future[tuple[int, int]] = Future()
    threading.Thread(target=_load_and_stay, args=(_loaded,), name="Sage", daemon=True).start()
    _pari_stack = _loaded.result()
    ctypes.pythonapi.Py_AddPendingCall(_finish_in_main_thread, None)
