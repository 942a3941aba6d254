// libFuzzer targets for every parser. $FUZZ_TARGET selects the target; run.sh builds and runs it.
#include "../../src/cli/options.h"

#include "dlista/commands/keys.h"
#include "dlista/commands/script.h"
#include "dlista/commands/session.h"
#include "dlista/experiment/shard_merge.h"
#include "dlista/io/formats/csv_table.h"
#include "dlista/io/formats/mat.h"
#include "dlista/io/formats/mat_check.h"
#include "dlista/io/formats/npy.h"
#include "dlista/io/formats/octave.h"
#include "dlista/lesson/lesson.h"
#include "dlista/plot/cells.h"
#include "dlista/settings/variants.h"
#include "dlista/tui/input_decoder.h"
#include "dlista/util/text_file.h"
#include "dlista/view/view.h"

#include "dlista/util/cooperative_scheduler.h"
#include <stdlib.h>
#include <string.h>

// The linker's --wrap redirects these calls, so that a script cannot start long computations or
// open files.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
bool __wrap_app_wait_for_result(AppState *app, ResultKind need, double seconds, Error *error);
bool __wrap_file_read(const char *path, double max_bytes, ByteBuffer *bytes, Error *error);

bool __wrap_app_wait_for_result(AppState *app, ResultKind need, double seconds, Error *error)
{
    (void)seconds;
    return (need == RESULT_SCENE && app_get_scene(app)) ||
           FAIL(error, "waiting for results is disabled while fuzzing");
}

bool __wrap_file_read(const char *path, double max_bytes, ByteBuffer *bytes, Error *error)
{
    (void)max_bytes;
    *bytes = (ByteBuffer){0};
    return FAIL(error, "%s: file access is disabled while fuzzing", path);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

const Subcommand *subcommand_get_by_index(int index)
{
    static const Subcommand table[] = {{"", "", "", IN_INTERACTIVE, 0, nullptr},
                                       {"merge", "", "", IN_MERGE, 3, nullptr}};
    return index < COUNT_OF(table) ? &table[index] : nullptr;
}

typedef struct {
    const char *data;
    size_t size;
    char *text; // decoded data, or nullptr; a target that takes ownership sets it to nullptr
    Error error;
} Sample;

static void read_and_close_data_file(DataFile *data_file, const char *variable, Error *error)
{
    if (data_file)
        input_unref(input_read_data_file(data_file, &(InputRequest){"", variable, "", 0}, error));
    data_file_close(data_file);
}

static void fuzz_table(Sample *sample)
{
    if (sample->text)
        read_and_close_data_file(table_open(sample->text, &sample->error), "", &sample->error);
}

static void fuzz_npy(Sample *sample)
{
    read_and_close_data_file(npy_open(sample->data, sample->size, &sample->error), "",
                             &sample->error);
}
static void fuzz_npz(Sample *sample)
{
    read_and_close_data_file(npz_open(sample->data, sample->size, &sample->error), "",
                             &sample->error);
}

static void fuzz_mat(Sample *sample)
{
    if (mat_detect_version(sample->data, sample->size) != MAT_NONE)
        (void)mat_check_structure(sample->data, sample->size, &(int){0}, &sample->error);
    read_and_close_data_file(mat_open_uncompressed(sample->data, sample->size), "", &sample->error);
}

static void fuzz_octave(Sample *sample)
{
    if (sample->text && is_octave_text(sample->text))
        read_and_close_data_file(octave_open(sample->text, &sample->error), "", &sample->error);
}

static void fuzz_selector(Sample *sample)
{
    static const double numbers[24] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    DataNode cube = {.name = "H",
                     .kind = NODE_NUMERIC,
                     .type_name = "real",
                     .rank = 3,
                     .shape = {2, 3, 4},
                     .storage = {.re = (const char *)numbers, .width = 8}};
    data_node_set_contiguous_strides(&cube, sizeof(double), false);
    DataNode children[] = {cube, cube};
    DataNode variables[] = {
        cube,
        {.name = "c",
         .kind = NODE_CELL_ARRAY,
         .type_name = "cell",
         .rank = 2,
         .shape = {1, 2},
         .children = children,
         .field_count = 1},
        {.name = "s",
         .kind = NODE_STRUCT_ARRAY,
         .type_name = "struct",
         .rank = 2,
         .shape = {2, 1},
         .children = children,
         .field_count = 1},
    };
    DataFile *data_file = data_file_create(sizeof *data_file, &sample->error);
    char expression[256];
    if (!STRING_COPY(expression, sample->text ? sample->text : ""))
        expression[0] = '\0';
    data_file->variables = variables;
    data_file->variable_count = COUNT_OF(variables);
    read_and_close_data_file(data_file, expression, &sample->error);
}

static void fuzz_theme(Sample *sample)
{
    Theme theme = {0};
    const MethodList methods = method_registry_list_built_in();
    for (int i = 0; i < methods.count; i++)
        theme.series_names[i] = methods.items[i]->name;
    if (sample->text)
        (void)theme_parse(&theme, sample->text, &sample->error);
}

static void fuzz_shard(Sample *sample)
{
    Merger merger = {0};
    char *duplicate = sample->text ? strdup(sample->text) : nullptr;
    if (duplicate && merger_add_shard(&merger, sample->text, &sample->error)) {
        sweep_get_row(merger.sweep, 0);
        (void)merger_add_shard(&merger, duplicate, &sample->error);
    }
    merger_destroy(&merger);
    free(duplicate);
}

static Session *create_small_session(Error *error)
{
    static CooperativeScheduler scheduler;
    cooperative_scheduler_close(&scheduler);
    scheduler = cooperative_scheduler_create();
    Session *session = session_create(view_get_table(), &scheduler.scheduler, error);
    session->script.read_only = true;
    (void)source_apply_settings(
        &session->app.run_manager.source,
        &(SceneSettings){.antenna_count = 4, .user_count = 2, .path_count = 2, .pilot_count = 2},
        error);
    return session;
}

static void draw_and_destroy_session(Session *session)
{
    DisplayList list = {.width = 80,
                        .height = 24,
                        .glyphs = (Glyphs)(strlen(session->app.settings.display.caption) % 3)};
    Canvas canvas = {0};
    view_build_display_list(&list, session);
    canvas_render_list(&canvas, &list);
    canvas_free_cells(&canvas);
    display_list_clear(&list);
    session_destroy(session);
}

static void fuzz_script(Sample *sample)
{
    Session *session = create_small_session(&sample->error);
    if (sample->text)
        (void)script_run_text(session, "fuzz", sample->text, script_run_line, &sample->error);
    draw_and_destroy_session(session);
}

static void fuzz_lesson(Sample *sample)
{
    Session *session = create_small_session(&sample->error);
    if (sample->text && lesson_open_text(session, "fuzz", sample->text, &sample->error))
        (void)lesson_change_page(session, 1, &sample->error);
    sample->text = nullptr;
    draw_and_destroy_session(session);
}

static void fuzz_keys(Sample *sample)
{
    Session *session = create_small_session(&sample->error);
    Decoder decoder = {0};
    Event events[2];
    for (size_t i = 0; i < sample->size; i++)
        for (int e = 0, count = decoder_feed_byte(&decoder, sample->data[i], events); e < count;
             e++)
            if (events[e].kind != EVENT_MOUSE)
                (events[e].kind == EVENT_KEY ? session_handle_key
                                             : session_handle_paste)(session, events[e].key);
    draw_and_destroy_session(session);
}

static void fuzz_options(Sample *sample)
{
    char *arguments[34] = {"dlista"};
    int count = 1;
    for (char *rest = sample->text; rest && count < 33;)
        arguments[count++] = string_split_token(&rest, "\n");
    Options options;
    Settings settings = {.experiment.method_pool = method_pool_create()};
    const bool parsed = options_parse(&options, count, arguments, &sample->error);
    for (int i = 0; parsed && i < options.flag_count; i++)
        (void)setting_parse(options.flags[i].setting, options.flags[i].text, &settings,
                            &sample->error);
    arena_free(options.arena);
    method_pool_unref(settings.experiment.method_pool);
}

static void fuzz_expression(Sample *sample)
{
    static const double gains[] = {0, 1e-300, 0.5, 3, INFINITY};
    const ThresholdArguments arguments = {gains, gains, 0.7, 0.1, 3, COUNT_OF(gains)};
    double results[COUNT_OF(gains)];
    Arena arena = {0};
    for (RuleId rule = 0; sample->text && rule < RULE_COUNT; rule++) {
        const Expression *expression = rule_compile(
            &arena, rule, sample->text, &(ParameterList){1, {"k"}, {2}}, 0.3, &sample->error);
        if (expression && rule == RULE_THRESHOLD)
            rule_evaluate_threshold(expression, &arguments, results);
        else if (expression && rule == RULE_ATOM_UPDATE)
            rule_evaluate_atom_update(expression, gains, COUNT_OF(gains), 0.3, 3, results);
        else if (expression)
            rule_evaluate_schedule(expression, 3);
    }
    arena_free(arena);
}

int LLVMFuzzerTestOneInput(const char *data, size_t size);

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
    static const struct {
        const char *name;
        void (*run)(Sample *);
    } targets[] = {{"table", fuzz_table},
                   {"octave", fuzz_octave},
                   {"npy", fuzz_npy},
                   {"npz", fuzz_npz},
                   {"mat", fuzz_mat},
                   {"selector", fuzz_selector},
                   {"theme", fuzz_theme},
                   {"shard", fuzz_shard},
                   {"script", fuzz_script},
                   {"lesson", fuzz_lesson},
                   {"keys", fuzz_keys},
                   {"options", fuzz_options},
                   {"expression", fuzz_expression}};
    const char *requested = getenv("FUZZ_TARGET");
    for (int i = 0; requested && i < COUNT_OF(targets); i++)
        if (string_equals(targets[i].name, requested)) {
            char *bytes = calloc(size + 1, 1); // null-terminated, like the result of file_read()
            Sample sample = {.data = memcpy(bytes, data, size), .size = size};
            sample.text = text_decode(bytes, size, &sample.error);
            targets[i].run(&sample);
            free(sample.text);
            free(bytes);
            return 0;
        }
    abort();
}
