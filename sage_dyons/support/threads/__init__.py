"""
Sage outside the main thread: loading it there, and the processes that compute for it.

PARI crashes outside the main thread, and Sage calls it for as little as a factorisation. So a
function that can reach PARI is marked ``@in_any_thread``. In any other thread its arguments and the
present limits are pickled, and a helper process makes the call. If a thread is the first to import
Sage, ``sage_loaded.py`` leaves the signal handlers and PARI for the main thread to set up.

No call may leave a PARI object in a cycle of references, because the garbage collector runs in any
thread. ``tests/support/threads/every_method.py`` calls every public method in a thread, and
collects the garbage there.

A warning is raised by the public method after the work, through ``support/text/warning.py``. So it
reaches the caller's own thread and line, and inner calls raise none.
"""
