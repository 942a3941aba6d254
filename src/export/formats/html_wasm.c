// A web page that embeds the WebAssembly program, with its startup script or lessons.
#include "formats.h"

#include "dlista/commands/saved_state.h"
#include "dlista/commands/session.h"
#include "dlista/lesson/lesson.h"
#include "dlista/plot/json_device.h"
#include "dlista/resources/resource.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    FrameEncoder encoder;
    ExportTarget target;
    bool page_written;
} WasmEncoder;

// Writes the startup script as a JSON string. A lesson sets its own experiment, so the script then
// contains only the display settings.
[[nodiscard]] static bool write_startup_script(FILE *html, const Session *session, Error *error)
{
    static const char *const display_settings[] = {"present", "no-advice", "loop", "speed"};
    const AppState *app = &session->app;
    const Settings *settings = &app->settings;
    char text[2 * PATH_SIZE];
    ByteBuffer script = {0};
    FILE *stream = open_memstream(&script.data, &script.size);
    if (!stream)
        return FAIL_MEMORY(error);
    if (!session->lesson.text)
        script_write_state(app, stream);
    for (int i = 0; i < COUNT_OF(display_settings); i++) {
        setting_format(setting_find(display_settings[i]), settings, text, sizeof text);
        fprintf(stream, "%s %s\n", display_settings[i], text);
    }
    if (settings->command_line.has_theme &&
        !resource_resolve_path(RESOURCE_THEME, settings->display.theme, text))
        fprintf(stream, "theme %s\n", settings->display.theme);
    if (app->playback.playing && settings->command_line.iteration < 0)
        fputs(settings->command_line.paused ? "first\n" : "first\nplay\n", stream);
    const bool written = fclose(stream) == 0 || FAIL_MEMORY(error);
    json_device_write_string(html, written ? script.data : "");
    free(script.data);
    return written;
}

[[nodiscard]] static bool write_theme(FILE *stream, const char *name, Error *error)
{
    char path[PATH_SIZE];
    const bool is_user_theme = resource_resolve_path(RESOURCE_THEME, name, path);
    char *text = is_user_theme ? resource_read(RESOURCE_THEME, name, error) : nullptr;
    const bool read = text || !is_user_theme;
    json_device_write_string(stream, text ? text : "");
    free(text);
    return read;
}

// Omits the directory from the lesson's name.
static void write_lesson(FILE *stream, const LessonState *lesson)
{
    fputs("{\"name\":", stream);
    json_device_write_string(stream, path_get_base_name(lesson->name));
    fputs(",\"title\":", stream);
    json_device_write_string(stream, string_equals(lesson->title, lesson->name)
                                         ? path_get_base_name(lesson->name)
                                         : lesson->title);
    fprintf(stream, ",\"isElective\":%s,\"text\":", lesson_is_elective(lesson) ? "true" : "false");
    json_device_write_string(stream, lesson->text);
    fputc('}', stream);
}

[[nodiscard]] static bool write_lessons(const ExportTarget *target, Error *error)
{
    const LessonState *first = &target->session->lesson;
    if (first->text)
        write_lesson(target->stream, first);
    for (int i = first->index + 1; target->all_lessons && i < lesson_count_sequence_lessons(first);
         i++) {
        LessonState lesson = {0};
        LABEL_COPY(lesson.name, resource_get_name(RESOURCE_LESSON, i).text);
        lesson.text = resource_read(RESOURCE_LESSON, lesson.name, error);
        if (!lesson.text)
            return false;
        lesson_parse_outline(&lesson);
        fputs(",\n", target->stream);
        write_lesson(target->stream, &lesson);
        lesson_close(&lesson);
    }
    return true;
}

// Writes the page at the first frame. A later frame adds the transcript of its lesson page, or only
// validates one of the --values.
[[nodiscard]] static bool add_frame(FrameEncoder *encoder, const Frame *frame, Error *error)
{
    WasmEncoder *wasm_encoder = (WasmEncoder *)encoder;
    const ExportTarget *target = &wasm_encoder->target;
    const Settings *settings = &frame->session->app.settings;
    FILE *stream = target->stream;
    if (wasm_encoder->page_written) {
        html_write_page_transcript(stream, frame);
        return true;
    }
    wasm_encoder->page_written = true;
    bool written = html_write_header(target, error);
    fprintf(stream,
            "<script id=\"start\" "
            "type=\"application/json\">{\"pageIndex\":%d,\"paused\":%s,\"script\":",
            target->session->lesson.page, settings->command_line.paused ? "true" : "false");
    written = written && write_startup_script(stream, target->session, error);
    fputs(",\"theme\":", stream);
    written = written && write_theme(stream, settings->display.theme, error);
    fputs(",\"lessons\":[", stream);
    written = written && write_lessons(target, error);
    fprintf(stream, "]}</script>\n<script id=\"program\" type=\"text/plain\">%s</script>\n",
            embedded_file_get_text(embedded_web_files, "program.base64"));
    html_write_scripts(target, (const char *const[]){"worker.js", "pointer.js", "fields.js",
                                                     "progress.js", "wasm_host.js", nullptr});
    html_write_page_transcript(stream, frame);
    return written;
}

[[nodiscard]] static bool finish_encoder(FrameEncoder *encoder, Error *error)
{
    (void)error;
    free(encoder);
    return true;
}

[[nodiscard]] static FrameEncoder *create_encoder(const ExportTarget *target, Error *error)
{
    WasmEncoder *wasm_encoder = malloc(sizeof *wasm_encoder);
    if (wasm_encoder)
        *wasm_encoder = (WasmEncoder){{add_frame, finish_encoder}, *target, false};
    else
        (void)FAIL_MEMORY(error);
    return (FrameEncoder *)wasm_encoder;
}

const ExportFormat format_html_wasm = {.extension = ".html", .create_encoder = create_encoder};
