# The flags for arithmetic stand here because clang warns of them when it links.
AM_CPPFLAGS = -I$(srcdir)/include $(embed_flags) -D_XOPEN_SOURCE=700 -D_DARWIN_C_SOURCE -DNCURSES_WIDECHAR=1 \
    $(MATH_CFLAGS)
embed_flags = --embed-dir=$(srcdir) --embed-dir=$(builddir)
AM_CFLAGS = -std=c23 -pthread -Wall -Wextra
AM_LDFLAGS = -pthread
LDADD = libdlista.a

bin_PROGRAMS = dlista
noinst_LIBRARIES = libdlista.a

dlista_SOURCES =

# What both front ends compile.
shared_sources =

native_sources =

web_sources =

# All that runs without a terminal, which the tests link too.
libdlista_a_SOURCES = $(shared_sources) $(native_sources)

private_headers =

noinst_HEADERS =

## Themes, presets and lessons are compiled in by src/resources/embedded_resources.c. The installed
## copies are there to be read and adapted.

themes = themes/dark.theme themes/light.theme themes/projector.theme themes/colour-blind.theme \
    themes/monochrome.theme themes/paper.theme
presets = data/presets/paper.dlista data/presets/classroom.dlista data/presets/crowded.dlista \
    data/presets/low-snr.dlista data/presets/slow.dlista data/presets/oscillating.dlista \
    data/presets/diverging.dlista data/presets/planar.dlista data/presets/ring.dlista \
    data/presets/hybrid.dlista data/presets/plus.dlista data/presets/cui-dai.dlista
lessons = \
    data/lessons/0-arrival.lesson data/lessons/problem.lesson data/lessons/near-field.lesson \
    data/lessons/3-grid.lesson data/lessons/4-threshold.lesson data/lessons/algorithm.lesson \
    data/lessons/5-learning.lesson data/lessons/6-steps.lesson data/lessons/11-wins.lesson \
    data/lessons/rules.lesson \
    data/lessons/1-wavefront.lesson data/lessons/2-plane.lesson data/lessons/7-limits.lesson \
    data/lessons/8-arrays.lesson data/lessons/9-plus.lesson data/lessons/10-subcarriers.lesson

## The web page, and the program that it holds. With no compiler for that, its text is empty.

web = data/web/head.html data/web/body.html data/web/page.css data/web/canvas.js data/web/ui.js \
    data/web/text.js data/web/dialogs.js data/web/replay.js data/web/worker.js data/web/pointer.js \
    data/web/fields.js data/web/progress.js data/web/wasm_host.js

# Named by variables, since a rule with a literal target would replace Automake's own.
web_files_object = src/export/embedded_web_files.$(OBJEXT)
resource_objects = src/resources/embedded_resources.$(OBJEXT) src/resources/embedded_resources.wo
$(web_files_object): $(web) program.base64
$(resource_objects): $(themes) $(presets) $(lessons)

if HAVE_WASM
wasm_objects = $(shared_sources:.c=.wo) $(web_sources:.c=.wo)
wasm_exports = -Wl,--export=malloc,--export=free,--export=web_create_app,--export=web_handle_message \
    -Wl,--export=web_run_time_slice,--export=web_render_frame,--export=web_format_csv
wasm_cc = $(WASM_CC) $(WASM_CFLAGS) -msimd128 -mbulk-memory -mnontrapping-fptoint \
    -ftls-model=local-exec -O2

$(wasm_objects): $(noinst_HEADERS) $(private_headers)
.c.wo:
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(wasm_cc) -std=c23 -I$(srcdir)/include $(embed_flags) -D_XOPEN_SOURCE=700 \
	    -fno-math-errno -c $< -o $@

program.wasm: $(wasm_objects)
	$(AM_V_GEN)$(wasm_cc) $(WASM_LDFLAGS) -mexec-model=reactor $(wasm_objects) -o $@ $(wasm_exports) \
	    -Wl,--strip-all,--stack-first,-z,stack-size=4194304,--max-memory=536870912

program.base64: program.wasm
	$(AM_V_GEN)gzip -9n < program.wasm > program.gz && base64 < program.gz > $@
else
program.base64:
	$(AM_V_GEN): > $@
endif

themedir = $(pkgdatadir)/themes
presetdir = $(pkgdatadir)/presets
lessondir = $(pkgdatadir)/lessons
dist_theme_DATA = $(themes)
dist_preset_DATA = $(presets)
dist_lesson_DATA = $(lessons)

exampledir = $(pkgdatadir)/examples
dist_example_DATA = data/examples/dl_ista.m data/examples/dl_ista.py data/examples/exercise.m \
    data/examples/exercise.py data/examples/matlab.sh

## Tests

fake_terminal = tests/support/fake_terminal.c tests/support/fake_terminal.h
check_PROGRAMS = tests/unit/unit
tests_unit_unit_SOURCES =
tests_unit_unit_SOURCES += $(fake_terminal) src/tui/flow_control.c src/tui/palette.c
tests_unit_unit_CPPFLAGS = $(AM_CPPFLAGS) $(CMOCKA_CFLAGS)
tests_unit_unit_LDFLAGS = $(AM_LDFLAGS) $(WRAP_LDFLAGS)
tests_unit_unit_LDADD = $(LDADD) $(CMOCKA_LIBS)

# The program with one more method, added as docs/layout.md says: a copy of DL-ISTA, and its row.
check_PROGRAMS += tests/twin
tests_twin_SOURCES = $(dlista_SOURCES)
nodist_tests_twin_SOURCES = twin_method.c twin_table.c

twin_method.c: src/methods/dl_ista.c
	$(AM_V_GEN)sed 's/method_dl_ista/method_twin/; s/"dl-ista"/"twin"/' $(srcdir)/src/methods/dl_ista.c > $@

twin_table.c: src/methods/method_registry.c
	$(AM_V_GEN)sed 's/ROW(method_ff_omp)/& ROW(method_twin)/' $(srcdir)/src/methods/method_registry.c > $@

integration_tests =

TESTS = tests/unit/unit $(integration_tests)
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
TEST_LOG_DRIVER = $(LOG_DRIVER)
AM_TESTS_ENVIRONMENT = DLISTA='$(abs_builddir)/dlista' SOURCE='$(abs_srcdir)'; export DLISTA SOURCE;

EXTRA_PROGRAMS = tests/bench/bench tests/fuzz/fuzz
tests_bench_bench_SOURCES = tests/bench/bench.h tests/bench/exports.c tests/bench/main.c \
    tests/bench/methods.c tests/bench/peak.c tests/bench/process.c tests/bench/process.h \
    tests/bench/program.c tests/bench/tuning.c $(fake_terminal)
tests_fuzz_fuzz_SOURCES = tests/fuzz/fuzz.c src/cli/options.c
tests_fuzz_fuzz_LDFLAGS = $(AM_LDFLAGS) -fsanitize=fuzzer -Wl,--wrap=app_wait_for_result,--wrap=file_read

# BASELINE is a file of "method,seconds" lines, or a command that prints them. The methods are timed
# straight after it, as a machine's speed drifts.
bench: dlista tests/bench/bench
	@baseline='$(BASELINE)'; \
	if test -z "$$baseline" || test -f "$$baseline"; then tests/bench/bench methods $$baseline; \
	else $(SHELL) -c "$$baseline" > baseline.csv && tests/bench/bench methods baseline.csv; fi
	@OWN=$(srcdir)/data/examples/dl_ista.py tests/bench/bench keys ./dlista
	@$(srcdir)/tests/bench/persistent_process.sh ./dlista $(srcdir)/data/examples
	@tests/bench/bench exports ./dlista
	@tests/bench/bench program ./dlista
	@tests/bench/bench tuning ./dlista
	@if command -v node > /dev/null && command -v chromedriver > /dev/null && test -s program.base64; \
	then node $(srcdir)/tests/bench/page.js ./dlista tests/bench/bench; \
	else echo 'the web page is not measured without node, chromedriver and WebAssembly'; fi

FUZZ_SECONDS = 600
fuzz:
	$(srcdir)/tests/fuzz/run.sh $(FUZZ_SECONDS) $(FUZZ_TARGETS)

SEED = 1
COUNT = 60
BUDGET = inf
mutants:
	$(srcdir)/tests/mutants.py $(SEED) $(COUNT) $(BUDGET) CC='$(CC)'

# Each directory lists its own sources.
include src/app/local.mk
include src/cli/local.mk
include src/commands/local.mk
include src/experiment/local.mk
include src/export/local.mk
include src/expression/local.mk
include src/external/local.mk
include src/io/local.mk
include src/lesson/local.mk
include src/methods/local.mk
include src/model/local.mk
include src/numeric/local.mk
include src/platform/local.mk
include src/plot/local.mk
include src/resources/local.mk
include src/settings/local.mk
include src/tui/local.mk
include src/util/local.mk
include src/view/local.mk
include src/web/local.mk
include tests/integration/local.mk
include tests/unit/local.mk
include tests/unit/app/local.mk
include tests/unit/commands/local.mk
include tests/unit/experiment/local.mk
include tests/unit/export/local.mk
include tests/unit/expression/local.mk
include tests/unit/io/local.mk
include tests/unit/lesson/local.mk
include tests/unit/methods/local.mk
include tests/unit/model/local.mk
include tests/unit/numeric/local.mk
include tests/unit/platform/local.mk
include tests/unit/plot/local.mk
include tests/unit/settings/local.mk
include tests/unit/tui/local.mk
include tests/unit/util/local.mk
include tests/unit/view/local.mk

## The manual

dist_man_MANS = man/dlista.1 man/dlista.5
bashdir = $(datadir)/bash-completion/completions
zshdir = $(datadir)/zsh/site-functions
dist_zsh_DATA = data/completion/_dlista
bash_DATA = data/completion/dlista

data/completion/dlista: data/completion/dlista.bash
	$(AM_V_GEN)$(MKDIR_P) data/completion && cp $(srcdir)/data/completion/dlista.bash $@

documents = \
    docs/data.md docs/figures/diagnostics.png docs/figures/dlista.gif docs/figures/screen.png \
    docs/figures/paper-antennas.csv docs/figures/paper-antennas.svg docs/figures/paper-paths.csv \
    docs/figures/paper-paths.svg docs/figures/paper-pilots.csv docs/figures/paper-pilots.svg \
    docs/figures/paper-snr.csv docs/figures/paper-snr.svg \
    docs/diagnosis.md docs/external.md docs/layout.md docs/mathematics.md docs/results.md \
    docs/rules.md docs/sharing.md docs/subcarriers.md docs/sweeps.md docs/teaching.md

figures: dlista
	./dlista --mu 6x --view diagnostics --at 8 --theme light --size 1280x720 \
	    --figure $(srcdir)/docs/figures/diagnostics.png
	./dlista --at 60 --size 1280x720 --figure $(srcdir)/docs/figures/dlista.gif

# Finished sweeps are kept, so it can be interrupted.
TRIALS = 2000
results: dlista
	for figure in snr:log antennas:linear pilots:log paths:linear; do \
	    vary=$${figure%:*}; shard=paper-$$vary-$(TRIALS).shard; output=$(srcdir)/docs/figures/paper-$$vary; \
	    test -f $$shard || { ./dlista sweep --preset paper --vary $$vary --trials $(TRIALS) --shard 1/1 \
	        --variant 'P-SIGW per user=p-sigw; support user' > $$vary.new && \
	        mv $$vary.new $$shard; } || exit; \
	    ./dlista merge $$shard --scale $${figure#*:} --figure $$output.svg > $$output.csv || exit; \
	done

installcheck-local:
	cd / && '$(DESTDIR)$(bindir)/dlista' tour grid --theme light --preset classroom \
	    --figure '$(abs_builddir)/installed.svg'
	grep -q 'A grid misses them' installed.svg

EXTRA_DIST = README.md CHANGELOG.md bootstrap $(web) $(documents) data/completion/dlista.bash \
    $(integration_tests) tests/integration/lib.sh tests/integration/external_lib.sh \
    tests/integration/browser.js tests/integration/signal_probe.c tests/data tests/leaks.txt \
    tests/mutants.py tests/fuzz/run.sh tests/bench/page.js tests/bench/persistent_process.sh \
    $(web_sources) $(private_headers)
CLEANFILES = program.wasm program.gz program.base64 $(wasm_objects) \
    twin_method.c twin_table.c baseline.csv installed.svg $(bash_DATA) $(EXTRA_PROGRAMS)

clean-local:
	rm -rf fuzz-work

.PHONY: bench figures fuzz mutants results
