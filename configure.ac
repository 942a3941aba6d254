AC_PREREQ([2.69])
AC_INIT([dlista], [1.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_MSG_CHECKING([whether $CC is GCC 16 or clang 22, or later, with C23])
saved=$CFLAGS
CFLAGS="$CFLAGS -std=c23"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#if __STDC_VERSION__ < 202311L || (__GNUC__ < 16 && __clang_major__ < 22)
#error unsupported compiler
#endif
constexpr int supported = 1;]])],
    [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no])
     AC_MSG_ERROR([dlista needs C23 from GCC 16 or clang 22, or later. Set CC, as in CC=clang-22.])])
CFLAGS=$saved
: ${AR_FLAGS=cr}
AC_SUBST([AR_FLAGS])
AC_SUBST([ARFLAGS], [$AR_FLAGS])
AM_PROG_AR
AC_PROG_RANLIB

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing: run ./bootstrap])])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [AC_MSG_ERROR([pkg-config is missing: run ./bootstrap])])

# Neither errno nor Annex G's care for infinities is used, and both slow the inner loops.
for flag in -fno-math-errno -fcx-limited-range -ffp-contract=fast; do
    AC_MSG_CHECKING([whether $CC accepts $flag])
    saved=$CFLAGS
    CFLAGS="-Werror $flag"
    AC_COMPILE_IFELSE([AC_LANG_PROGRAM()],
        [AC_MSG_RESULT([yes]); MATH_CFLAGS="$MATH_CFLAGS $flag"], [AC_MSG_RESULT([no])])
    CFLAGS=$saved
done
AC_SUBST([MATH_CFLAGS])

# DLISTA_LIBRARY(name, pkg-config module, header, function, library to try without pkg-config)
# Every library is looked for before giving up, so that one message names all that are missing.
AC_DEFUN([DLISTA_LIBRARY], [
    PKG_CHECK_EXISTS([$2], [
        CPPFLAGS="$CPPFLAGS $($PKG_CONFIG --cflags-only-I $2)"
        LIBS="$($PKG_CONFIG --libs $2) $LIBS"])
    found=no
    AC_CHECK_HEADER([$3], [AC_SEARCH_LIBS([$4], [$5], [found=yes])], [], [/* alone */])
    AS_IF([test $found = no], [missing="$missing $1"])])

missing=
AC_SEARCH_LIBS([cexp], [m])
DLISTA_LIBRARY([OpenBLAS], [openblas], [cblas.h], [cblas_zgemm], [openblas cblas blas])
DLISTA_LIBRARY([LAPACKE], [lapacke], [lapacke.h], [LAPACKE_zpotrf_work], [lapacke])
DLISTA_LIBRARY([ncursesw], [ncursesw], [curses.h], [wadd_wch], [ncursesw ncurses])
DLISTA_LIBRARY([matio], [matio], [matio.h], [Mat_Open], [matio])
DLISTA_LIBRARY([HDF5], [hdf5], [hdf5.h], [H5Pset_file_locking], [hdf5 hdf5_serial])
DLISTA_LIBRARY([zlib], [zlib], [zlib.h], [inflate], [z])
DLISTA_LIBRARY([libzip], [libzip], [zip.h], [zip_open], [zip])
DLISTA_LIBRARY([cairo], [cairo], [cairo.h], [cairo_pdf_surface_create], [cairo])
DLISTA_LIBRARY([Pango], [pangocairo], [pango/pangocairo.h], [pango_cairo_create_layout], [pangocairo-1.0])
DLISTA_LIBRARY([libsixel], [libsixel], [sixel.h], [sixel_encode], [sixel])
DLISTA_LIBRARY([giflib], [libgif], [gif_lib.h], [EGifOpen], [gif])
DLISTA_LIBRARY([GLib], [glib-2.0], [glib.h], [g_utf8_validate_len], [glib-2.0])
DLISTA_LIBRARY([libcsv], [libcsv], [csv.h], [csv_parse], [csv])
AS_IF([test -n "$missing"],
    [AC_MSG_ERROR([missing libraries:$missing. ./bootstrap installs them, or names their packages.])])

AC_SEARCH_LIBS([dlsym], [dl])

AC_ARG_VAR([WASM_CC], [clang 22 or later that links for wasm32-wasip1, for the web page; false for none])
: ${WASM_CC=clang-22}
# Debian's wasi-libc has the directories of the deprecated target name wasm32-wasi.
AC_SUBST([WASM_CFLAGS], ["--target=wasm32-wasip1 -isystem /usr/include/wasm32-wasi"])
AC_SUBST([WASM_LDFLAGS], ["-B/usr/lib/wasm32-wasi -L/usr/lib/wasm32-wasi"])
AC_MSG_CHECKING([whether $WASM_CC links for wasm32-wasip1])
printf '#include <stdio.h>\nint main(void) { return puts(""); }\n' > conftest.c
have_wasm=no
$WASM_CC $WASM_CFLAGS $WASM_LDFLAGS -std=c23 -msimd128 conftest.c -o conftest.wasm >&AS_MESSAGE_LOG_FD 2>&1 && have_wasm=yes
rm -f conftest.c conftest.wasm
AC_MSG_RESULT([$have_wasm])
AS_IF([test $have_wasm = no], [AC_MSG_WARN([with no compiler for WebAssembly, a web page will be a replay])])
AM_CONDITIONAL([HAVE_WASM], [test $have_wasm = yes])

# The tests count allocations where the linker can redirect them.
AC_MSG_CHECKING([whether the linker accepts --wrap])
saved=$LDFLAGS
LDFLAGS="$LDFLAGS -Wl,--wrap=dlista_probe"
AC_LINK_IFELSE([AC_LANG_PROGRAM()],
    [AC_MSG_RESULT([yes]); AC_DEFINE([HAVE_LD_WRAP], [1], [The linker accepts --wrap.])
     WRAP_LDFLAGS=-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc],
    [AC_MSG_RESULT([no])])
LDFLAGS=$saved
AC_SUBST([WRAP_LDFLAGS])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
    [AC_MSG_NOTICE([cmocka is missing: make check needs ./bootstrap --test])])
AC_REQUIRE_AUX_FILE([tap-driver.sh])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
