#!/usr/bin/env bash
# Does what users do, in a folder that has nothing but the installed C library in prefix/. The Cake target Consumers runs it.
# Usage: consumers.sh FOLDER PACKAGES VERSION
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
packages=$2 version=$3
cd "$1"
prefix=$PWD/prefix
unset FASTHB_NATIVE_PATH FASTHB_KERNEL

# expect STATUS PATTERN COMMAND...: the command must end with that status, and print something that matches.
expect() {
    local status=0 output
    output=$("${@:3}" 2>&1) || status=$?
    [[ $status == "$1" && $output =~ $2 ]] && return
    printf '%s\n%s\n' "$output" "'${*:3}' ended with status $status; expected $1, and '$2'." >&2
    exit 1
}

echo "The tool, without any shim"
# A cache of its own keeps this build out of the usual one, which serves as the source of the dependencies.
cache=$(dotnet nuget locals global-packages --list --force-english-output | sed 's/^[^:]*: //')
export NUGET_PACKAGES=$PWD/cache
dotnet tool install FastHBSpline.Tool --version "$version" --tool-path tool --source "$packages" >/dev/null
expect 0 '"dofs": ?7480' tool/fasthb solve --example cube --json

echo "A console project"
dotnet new console --output app --no-restore >/dev/null
grep -v '^#:' "$root/examples/AdaptiveCube.cs" >app/Program.cs
dotnet add app package FastHBSpline --version "$version" --no-restore >/dev/null
dotnet add app package FastHBSpline.ProblemFiles --version "$version" --no-restore >/dev/null
dotnet restore app --source "$packages" --source "$cache" >/dev/null
expect 0 '7480 unknowns' dotnet run --project app --no-restore
cmp "cache/fasthbspline/$version/"*.nupkg "$packages/FastHBSpline.$version.nupkg"
ls "cache/fasthbspline/$version"/{lib/net10.0/FastHBSpline.xml,README.md,LICENSE,THIRD-PARTY-NOTICES.md} >/dev/null

echo "The shims, from the package's sources"
cmake -S "cache/fasthbspline/$version/native" -B shims >/dev/null
cmake --build shims --target fasthb_cholmod >/dev/null
FASTHB_NATIVE_PATH=$PWD/shims/shims \
    expect 0 '"solver": ?"cholmod"' tool/fasthb solve --example peak --set solver.backend=cholmod --json

echo "C with CMake, C with pkg-config, the header as C++, and Python"
cp -r "$root/examples/c" "$root/examples/python" .
cmake -S c -B c/build -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build c/build >/dev/null
expect 0 "FastHBSpline $version.*7480 unknowns" c/build/cube
# pkg-config escapes the spaces in its paths, and xargs reads the escapes.
PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs fasthb | xargs cc -std=c99 -pedantic-errors c/cube.c -o cube -lm
LD_LIBRARY_PATH=$prefix/lib expect 0 '7480 unknowns' ./cube
c++ -x c++ -fsyntax-only -Wall -Wextra -pedantic-errors -Werror "$prefix/include/fasthb.h"
expect 0 'u at the centre' /usr/bin/python3 python/scipy_solver.py "$prefix/lib/libfasthb.so"
# The installed kernel finds the shims beside it.
sed -i 's/space.degree=2/solver.backend=cholmod/' c/cube.c
cmake --build c/build >/dev/null
expect 0 '7480 unknowns' c/build/cube

[[ $(uname -m) == x86_64 ]] || exit 0
echo "Other CPUs, emulated, and a broken installation"
export LD_LIBRARY_PATH=$prefix/lib
expect 7 'This CPU is too old' qemu-x86_64 -cpu Nehalem ./cube
expect 7 'This CPU is too old' qemu-x86_64 -cpu SandyBridge ./cube
FASTHB_KERNEL=avx512 expect 7 'This CPU is too old' qemu-x86_64 -cpu Haswell ./cube
expect 0 'avx2 kernel.*7480 unknowns' qemu-x86_64 -cpu Haswell ./cube
FASTHB_KERNEL=sse expect 7 'no such kernel' ./cube
rm "$prefix"/lib/libfasthb_avx*
expect 7 'kernel does not load' ./cube
