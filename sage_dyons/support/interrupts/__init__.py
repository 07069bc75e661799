"""
Ctrl-C and ``alarm()``, taken only where they can do no harm and cannot be lost.

Sage leaves C code by a long jump, which can leave Arb's constants half written and the heap locked.
Three parts prevent that.

``guard.py``. During a ``@guarded`` call, Python's handlers replace Sage's, so a call to FLINT or
Arb always returns. Python discards an exception that is raised in a weak reference's callback, a
finalizer or a closing generator. So a signal that arrives outside the package's own code sets a
trace function, which raises the interrupt at the package's next line. A second signal does not
wait. Python runs a handler only between steps of the main thread, and a signal does not always wake
that thread. So a wait for a child or a worker lasts ``WAIT_SECONDS`` at most, and is repeated.

``child.py``. A guard would make a long call to a library deaf for as long as it takes. Such a call
goes through ``in_child_if``, in a forked process that an interrupt kills.

``constants.py``. A user's own interrupted computation can have damaged Arb before we are called.
Its constants are tested against identities, at the precision that is about to be used, and a wrong
one raises "restart Sage".

``tests/support/interrupts/interrupt_sweep.py`` interrupts each kind of work at many moments, and
compares the results that follow.
"""

from .child import in_child_if
from .guard import WAIT_SECONDS, guarded

__all__ = ["WAIT_SECONDS", "guarded", "in_child_if"]
