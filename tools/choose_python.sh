#!/bin/sh
# Print the first of these Pythons on which passagemath installs, or say what is missing.
# From 3.13 on one of its dependencies has no wheel, and is compiled.
for wanted in '<= (3, 12)' '<= (3, 14)'; do
    for python in "$@"; do
        "$python" -c "
import ensurepip, os, shutil, sys, sysconfig
version = sys.version_info[:2]
compiler = (os.environ.get('CC') or sysconfig.get_config_var('CC') or 'cc').split()[0]
header = os.path.join(sysconfig.get_path('include'), 'Python.h')
can_compile = shutil.which(compiler) and os.path.exists(header)
sys.exit(not ((3, 11) <= version $wanted and (version < (3, 13) or can_compile)))
" 2>/dev/null && echo "$python" && exit
    done
done
echo "Install Python 3.11 or 3.12 with its venv module, or 3.13 with venv, its headers and a C compiler: passagemath does not install on $*." >&2
exit 1
