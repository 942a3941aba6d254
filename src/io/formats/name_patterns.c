// Matches keywords, complex part affixes, axes and length units in names.
#include "dlista/io/formats/name_patterns.h"

#include "dlista/util/string_utils.h"
#include <ctype.h>
#include <string.h>
#include <strings.h>

// An upper-case letter after a lower-case letter also starts a word, as in rxAnt.
static bool is_word_boundary(const char *name, const char *position)
{
    return position == name || !isalpha((unsigned char)position[-1]) ||
           !isalpha((unsigned char)*position) ||
           (islower((unsigned char)position[-1]) && isupper((unsigned char)*position));
}

static bool contains_word(const char *name, const char *word, size_t length)
{
    for (const char *position = name; *position; position++)
        if (strncasecmp(position, word, length) == 0 &&
            (length >= 4 ||
             (is_word_boundary(name, position) && is_word_boundary(name, position + length))))
            return true;
    return false;
}

bool name_contains_word(const char *name, const char *word)
{
    return contains_word(name, word, strlen(word));
}

bool name_contains_any_word(const char *name, const char *words)
{
    for (; *(words += strspn(words, " ")); words += strcspn(words, " "))
        if (contains_word(name, words, strcspn(words, " ")))
            return true;
    return false;
}

bool name_is_polar(const char *name)
{
    return !name_contains_any_word(name, "inphase in-phase in_phase") &&
           name_contains_any_word(
               name, "phase pha ph angle ang arg deg degree rad radian magnitude mag abs "
                     "modulus db");
}

static void join_stem(const char *name, size_t prefix_length, const char *suffix,
                      char stem[static STEM_SIZE])
{
    static const char padding[] = "_-. ()";
    char concatenated[STEM_SIZE];
    LABEL_FORMAT(concatenated, "%.*s%s", (int)prefix_length, name, suffix);
    label_copy(stem, STEM_SIZE, concatenated + strspn(concatenated, padding));
    for (size_t end = strlen(stem); end > 0 && strchr(padding, stem[end - 1]);)
        stem[--end] = '\0';
}

bool are_complex_part_names(const char *real, const char *imaginary, char stem[static STEM_SIZE])
{
    static const char *const affixes[][2] = {{"real", "imaginary"},
                                             {"real", "imag"},
                                             {"real", "img"},
                                             {"real", "im"},
                                             {"re", "im"},
                                             {"r", "i"},
                                             {"i", "q"},
                                             {"inphase", "quadrature"},
                                             {"in-phase", "quadrature"},
                                             {"in_phase", "quadrature"},
                                             {"", "_imag"},
                                             {"", "imag"},
                                             {"", "_im"}};
    for (size_t offset = 0; offset <= strlen(real) && strncmp(real, imaginary, offset) == 0;
         offset++)
        for (int i = 0; i < COUNT_OF(affixes); i++) {
            const size_t first = strlen(affixes[i][0]);
            const size_t second = strlen(affixes[i][1]);
            if (strncasecmp(real + offset, affixes[i][0], first) == 0 &&
                strncasecmp(imaginary + offset, affixes[i][1], second) == 0 &&
                string_equals(real + offset + first, imaginary + offset + second)) {
                join_stem(real, offset, real + offset + first, stem);
                return true;
            }
        }
    return false;
}

static int count_numbers(const char *name)
{
    int count = 0;
    for (; *name; name++)
        count += isdigit((unsigned char)name[0]) && !isdigit((unsigned char)name[1]);
    return count;
}

// A name with two numbers, such as "panel 6 x 4", does not denote an axis.
int name_parse_axis(const char *name)
{
    static const char *const spellings[] = {"x xpos posx xcoord xloc xmm xcm",
                                            "y ypos posy ycoord yloc ymm ycm",
                                            "z zpos posz zcoord zloc zmm zcm"};
    int axis = NONE;
    int count = 0;
    for (int i = 0; i < COUNT_OF(spellings); i++)
        if (name_contains_any_word(name, spellings[i])) {
            axis = i;
            count++;
        }
    return count == 1 && count_numbers(name) < 2 ? axis : NONE;
}

LengthUnit name_parse_unit(const char *name)
{
    static const struct {
        const char *spellings;
        LengthUnit unit;
    } units[] = {
        {"wavelength lambda wl λ", {"wavelengths", 0}},
        {"px pixel", {"pixels", 0}},
        {"um µm μm micron micromet", {"micrometres", 1e6}},
        {"mm xmm ymm zmm millimet", {"millimetres", 1e3}},
        {"cm xcm ycm zcm centimet", {"centimetres", 1e2}},
        {"dm decimet", {"decimetres", 10}},
        {"km kilomet", {"kilometres", 1e-3}},
        {"inch (in) [in]", {"inches", 1 / 0.0254}},
        {"ft feet foot", {"feet", 1 / 0.3048}},
        {"m metre meter", {"metres", 1}},
    };
    if (name_contains_any_word(name, "mmwave mm-wave mm_wave"))
        return (LengthUnit){0};
    if (string_has_suffix(name, "_in") || string_equals(name, "in"))
        name = "inch";
    for (int i = 0; i < COUNT_OF(units); i++)
        if (name_contains_any_word(name, units[i].spellings))
            return units[i].unit;
    return (LengthUnit){0};
}
