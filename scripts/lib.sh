# shellcheck shell=bash
# Sourced by the scripts in this folder. Sets $top to the source tree and $jobs to the core count.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${PANELD_JOBS:-$(nproc)}
# Debian's interpreter sees Debian's modules; the first python3 on PATH may not.
python=${PYTHON:-/usr/bin/python3}
# Large downloads that outlive a checkout: the VM's disk and the cross sysroots.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/paneld
# The system's tools for disks and packages are not on an ordinary user's PATH.
PATH=$PATH:/usr/sbin:/sbin
# A prefix for sanitized programs. Debian 12's sanitizers crash at random on kernels that spread
# addresses over more than 28 bits, so the spreading is switched off where that is allowed.
fixed_addresses=$(if setarch -R true 2>/dev/null; then echo setarch -R; fi)
export top jobs python cache fixed_addresses

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
    say "$@"
    exit 1
}

# Prints the comment at the head of the calling script.
usage() {
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "this needs root, and sudo is not installed. Run as root: $*"
    fi
}

# Brings ./configure up to date. The lock lets builds in different folders start together.
bootstrap() (
    cd "$top" || exit
    exec 9<configure.ac
    flock 9
    if [ ! -x configure ] || [ ! -f Makefile.in ]; then
        autoreconf -i >/dev/null 2>&1 || autoreconf -i
    fi
)

# configure_in DIR [ARGUMENT...]: configures DIR, unless it already has these very arguments.
configure_in() (
    dir=$1
    shift
    [ ! -f "$top/config.status" ] ||
        die "the source tree is configured in place; run 'make distclean' in $top first"
    bootstrap || exit
    mkdir -p "$dir" && cd "$dir" || exit
    if [ -f Makefile ] && [ "$(cat .arguments 2>/dev/null)" = "$*" ]; then
        exit 0
    fi
    # Objects do not depend on the flags that they were compiled with.
    [ ! -f .arguments ] || make -s clean >/dev/null 2>&1 || true
    "$top/configure" -q "$@" && printf '%s\n' "$*" >.arguments
)

# cached COMPILER: the compiler's command, behind ccache where that is installed.
cached() {
    if command -v ccache >/dev/null; then echo "ccache $1"; else echo "$1"; fi
}

# debian_root DIR [OPTION...]: a Debian 12 tree, from the mirrors and proxies that this machine uses.
debian_root() {
    local dir=$1 line options=() mirrors=()
    shift
    while read -r line; do
        options+=(--aptopt="$line")
    done < <(apt-config dump --no-empty Acquire | grep -E '^Acquire::(https?::|Check-)')
    # shellcheck disable=SC2016 # apt expands these
    mapfile -t mirrors < <(apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' \
        'Origin: Debian' 'Component: main' | grep -E ' bookworm(-updates|-security)? ' | sort -u)
    as_root mmdebstrap --mode=root "${options[@]}" "$@" bookworm "$dir" "${mirrors[@]}" </dev/null
}

# make_in DIR [ARGUMENT...]: make on all cores, printing only warnings and errors.
make_in() {
    make -s --no-print-directory -j"$jobs" V=1 LIBTOOLFLAGS=--silent -C "$@"
}

# make_variable DIR NAME: the value of a variable of the Makefile in DIR.
make_variable() {
    make_in "$1" Makefile >&2 && make_in "$1" "print-$2"
}
