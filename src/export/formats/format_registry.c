// Looks up an export format by file extension.
#include "formats.h"

#include "dlista/platform/subprocess.h"

[[nodiscard]] static bool check_required_program(const ExportFormat *format, Error *error)
{
    return !format->required_program || program_is_installed(format->required_program) ||
           FAIL(error,
                "%s export requires %s, which is not on the PATH; install that program, or export "
                "to .gif or .html",
                format->extension, format->required_program);
}

const ExportFormat *export_find_format(const char *path, Error *error)
{
    static const ExportFormat *const formats[] = {&format_svg, &format_pdf, &format_png,
                                                  &format_gif, &format_mp4, &format_html};
    for (int i = 0; i < COUNT_OF(formats); i++)
        if (string_has_suffix(path, formats[i]->extension))
            return check_required_program(formats[i], error) ? formats[i] : nullptr;
    error_set(error, ERROR_USAGE, "figure path '%s' must end in", path);
    for (int i = 0; i < COUNT_OF(formats); i++)
        LABEL_APPEND(error->text, "%s %s",
                     !i                          ? ""
                     : i + 1 < COUNT_OF(formats) ? ","
                                                 : " or",
                     formats[i]->extension);
    return nullptr;
}
