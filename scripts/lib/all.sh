# shellcheck shell=bash source-path=SCRIPTDIR
# The one file that a script sources.

set -euo pipefail

source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
source "$ROOT/scripts/lib/system.sh"
source "$ROOT/scripts/lib/tools.sh"
source "$ROOT/scripts/lib/build.sh"
source "$ROOT/scripts/lib/cross.sh"
