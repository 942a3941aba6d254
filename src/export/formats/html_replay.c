// A web page of pre-rendered frames, with one JSON object per frame sequence. A frame consists of
// the lines written by plot/json_device.h and view/page_text_json.h.
//
// A sequence's "drawings" field holds its frames' lines, deflated and in Base64. A repeated line is
// encoded as "=" and its index relative to the previous repeated line's index. An empty line ends a
// frame.
#include "formats.h"

#include "dlista/commands/session.h"
#include "dlista/lesson/lesson.h"
#include "dlista/plot/json_device.h"
#include "dlista/view/page_text_json.h"

#include <glib.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static const Point cell = {4, 8}; // cell size in device units; 0.1 unit is less than a pixel

typedef struct {
    FrameEncoder encoder;
    ExportTarget target;
    // State of the current sequence.
    GString *drawings;
    GHashTable *line_indices; // maps each distinct line to its index
    int last_repeat_index;
    bool header_written;
} ReplayEncoder;

static void write_string_field(FILE *stream, const char *name, const char *text)
{
    fprintf(stream, "\"%s\":", name);
    json_device_write_string(stream, text);
    fputc(',', stream);
}

static void open_sequence(ReplayEncoder *replay, const Frame *frame)
{
    FILE *stream = replay->target.stream;
    const FrameSequence *sequence = frame->sequence;
    const Settings *settings = &frame->session->app.settings;
    fputs("<script class=\"reel\" type=\"application/json\">{", stream);
    write_string_field(stream, "lesson", sequence->lesson_title);
    fprintf(stream, "\"isElective\":%s,",
            lesson_is_elective(&frame->session->lesson) ? "true" : "false");
    write_string_field(stream, "command", sequence->command);
    write_string_field(stream, "setting", sequence->setting);
    fprintf(stream,
            "\"pageIndex\":%d,\"page\":%d,\"pages\":%d,\"initialFrame\":%d,\"autoplay\":%s,"
            "\"loops\":%s,"
            "\"width\":%.0f,\"height\":%.0f,"
            "\"frames\":[",
            sequence->page_index, sequence->page_number, sequence->page_count,
            sequence->autoplay ? 0 : INT_MAX,
            sequence->autoplay && !settings->command_line.paused ? "true" : "false",
            settings->display.loop ? "true" : "false", cell.x * frame->list->width,
            cell.y * frame->list->height);
    replay->drawings = g_string_new("");
    replay->line_indices = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    replay->last_repeat_index = 0;
}

[[nodiscard]] static bool close_sequence(ReplayEncoder *replay, Error *error)
{
    if (!replay->drawings)
        return true;
    uLongf size = compressBound(replay->drawings->len);
    Bytef *compressed = malloc(size);
    const bool deflated =
        compressed && compress(compressed, &size, (const Bytef *)replay->drawings->str,
                               replay->drawings->len) == Z_OK;
    if (deflated) {
        fputs("],\n\"drawings\":\"", replay->target.stream);
        html_write_base64(replay->target.stream, compressed, size);
        fputs("\"}</script>\n", replay->target.stream);
    }
    free(compressed);
    g_string_free(replay->drawings, true);
    g_hash_table_unref(replay->line_indices);
    replay->drawings = nullptr;
    return deflated || FAIL_MEMORY(error);
}

static void add_line(ReplayEncoder *replay, const char *line)
{
    int *index = g_hash_table_lookup(replay->line_indices, line);
    if (index) {
        g_string_append_printf(replay->drawings, "=%d\n", *index - replay->last_repeat_index);
        replay->last_repeat_index = *index;
    } else {
        index = g_new(int, 1);
        *index = (int)g_hash_table_size(replay->line_indices);
        g_hash_table_insert(replay->line_indices, g_strdup(line), index);
        g_string_append_c(g_string_append(replay->drawings, line), '\n');
    }
}

[[nodiscard]] static bool add_drawing(ReplayEncoder *replay, const Frame *frame, Error *error)
{
    ByteBuffer lines = {0};
    FILE *stream = open_memstream(&lines.data, &lines.size);
    if (!stream)
        return FAIL_MEMORY(error);
    page_text_write_json(stream, frame->list, frame->session);
    json_device_write_list(stream, frame->list, replay->target.theme, cell, false);
    const bool has_error = ferror(stream);
    const bool complete = (fclose(stream) == 0 && !has_error) || FAIL_MEMORY(error);
    for (char *rest = complete ? lines.data : nullptr; rest && *rest;)
        add_line(replay, string_split_token(&rest, "\n"));
    g_string_append_c(replay->drawings, '\n');
    free(lines.data);
    return complete;
}

[[nodiscard]] static bool add_frame(FrameEncoder *encoder, const Frame *frame, Error *error)
{
    ReplayEncoder *replay = (ReplayEncoder *)encoder;
    FILE *stream = replay->target.stream;
    if (frame->index == 0) {
        if (!(replay->header_written ? close_sequence(replay, error)
                                     : html_write_header(&replay->target, error)))
            return false;
        replay->header_written = true;
        if (!display_list_get_profile(frame->list)->has_pane_tabs)
            html_write_page_transcript(stream, frame);
        open_sequence(replay, frame);
    }
    fputs(frame->index ? ",{" : "{", stream);

    fprintf(stream, "\"iteration\":%.9g,\"seconds\":%.3g}", frame->iteration, frame->seconds);
    return add_drawing(replay, frame, error);
}

[[nodiscard]] static bool finish_encoder(FrameEncoder *encoder, Error *error)
{
    ReplayEncoder *replay = (ReplayEncoder *)encoder;
    const bool closed = close_sequence(replay, error);
    html_write_scripts(&replay->target, (const char *const[]){"replay.js", nullptr});
    free(replay);
    return closed;
}

[[nodiscard]] static FrameEncoder *create_encoder(const ExportTarget *target, Error *error)
{
    ReplayEncoder *replay = malloc(sizeof *replay);
    if (!replay) {
        (void)FAIL_MEMORY(error);
        return nullptr;
    }
    *replay = (ReplayEncoder){.encoder = {add_frame, finish_encoder}, .target = *target};

    return &replay->encoder;
}

const ExportFormat format_html = {.extension = ".html",
                                  .animation = ANIMATION_REPLAY,
                                  .multi_page = &format_html,
                                  .create_encoder = create_encoder};
