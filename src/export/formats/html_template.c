// Writes the files of data/web, with a fallback image for browsers that cannot run the scripts.
#include "formats.h"

#include "dlista/resources/resource.h"
#include "dlista/view/page_text_json.h"
#include "dlista/view/view.h"

#include <glib.h>
#include <stdlib.h>

void html_write_base64(FILE *stream, const void *bytes, size_t size)
{
    char *base64 = g_base64_encode(bytes, size);
    fputs(base64, stream);
    g_free(base64);
}

[[nodiscard]] static bool write_fallback_image(const ExportTarget *target, Error *error)
{
    ByteBuffer png = {0};
    ExportTarget still =
        export_target_create(&format_png, (Point){720, 780}, false, 17, target->theme);
    DisplayList list = export_target_make_display_list(&still);
    list.profile_id = PROFILE_PHONE; // the text is 11 pixels high at a width of 360 pixels
    still.stream = open_memstream(&png.data, &png.size);
    FrameEncoder *encoder =
        still.stream || FAIL_MEMORY(error) ? format_png.create_encoder(&still, error) : nullptr;
    view_build_display_list(&list, target->session);
    bool drawn = encoder && encoder->add_frame(encoder, &(Frame){.list = &list}, error);
    drawn = encoder && encoder->finish(encoder, error) && drawn;
    drawn = still.stream && (fclose(still.stream) == 0 || FAIL_MEMORY(error)) && drawn;
    fputs("<img id=\"still\" alt=\"A still picture of the run\" src=\"data:image/png;base64,",
          target->stream);
    html_write_base64(target->stream, png.data, png.size);
    fputs("\">\n", target->stream);
    display_list_clear(&list);
    free(png.data);
    return drawn;
}

bool html_write_header(const ExportTarget *target, Error *error)
{
    fprintf(target->stream, "%s<style>\n:root { ",
            embedded_file_get_text(embedded_web_files, "head.html"));
    page_text_write_css_colours(target->stream, target->theme);
    fprintf(target->stream, " }\n%s</style>\n%s",
            embedded_file_get_text(embedded_web_files, "page.css"),
            embedded_file_get_text(embedded_web_files, "body.html"));
    return write_fallback_image(target, error);
}

static void write_text_element(FILE *stream, const char *tag, const char *attributes,
                               const char *text)
{
    char *valid = g_utf8_make_valid(text, -1);
    char *escaped = g_markup_escape_text(valid, -1);
    if (text[0])
        fprintf(stream, "<%s dir=\"auto\"%s>%s</%s>\n", tag, attributes, escaped, tag);
    g_free(escaped);
    g_free(valid);
}

void html_write_page_transcript(FILE *stream, const Frame *frame)
{
    const LessonState *lesson = session_get_lesson(frame->session);
    char caption[2 * LINE_SIZE];
    if (lesson->page_count == 0)
        return;
    fputs("<noscript>", stream);
    write_text_element(stream, "h2", "",
                       lesson->page > 0 ? ""
                       : string_equals(lesson->title, lesson->name)
                           ? path_get_base_name(lesson->name)
                           : lesson->title);
    write_text_element(stream, "h3", "", lesson->page_text.heading);
    LABEL_COPY(caption, frame->caption);
    for (char *rest = caption; rest;) {
        const char *attributes = rest[0] == FORMULA_PREFIX ? " class=\"formula\"" : "";
        write_text_element(stream, "p", attributes, string_split_token(&rest, "\n"));
    }
    write_text_element(stream, "p", " class=\"exercise\"", frame->exercise);
    fputs("</noscript>\n", stream);
}

void html_write_scripts(const ExportTarget *target, const char *const *names)
{
    fprintf(target->stream, "<script>\n%s%s%s%s",
            embedded_file_get_text(embedded_web_files, "canvas.js"),
            embedded_file_get_text(embedded_web_files, "text.js"),
            embedded_file_get_text(embedded_web_files, "dialogs.js"),
            embedded_file_get_text(embedded_web_files, "ui.js"));
    for (; *names; names++)
        fputs(embedded_file_get_text(embedded_web_files, *names), target->stream);
    fputs("</script>\n", target->stream);
}
