// Tests of the table reader and of MATLAB subscripts.
#include "../test_support.h"

#include "dlista/io/formats/csv_table.h"
#include "dlista/io/selector.h"
#include "dlista/util/text_file.h"

#include <stdlib.h>
#include <string.h>

TEST(test_complex_parse_accepts_every_notation)
{
    const char *const valid_texts[] = {"1.5-2i",    "(1.5-2j)",     "1,5-2i",
                                       "1.5 - 2*I", "15e-1-2.0E0j", "(1.5+-2j)"};
    const char *const invalid_texts[] = {"",     "1.5 2", "1+2",   "i1",
                                         "1..5", "0x10",  "(1+2j", "(0.5)"};
    double complex value = 0;
    for (int i = 0; i < COUNT_OF(valid_texts); i++)
        if (!complex_parse(valid_texts[i], &value) || value != 1.5 - 2 * I)
            fail_msg("complex_parse did not return 1.5-2i for '%s'", valid_texts[i]);
    for (int i = 0; i < COUNT_OF(invalid_texts); i++)
        if (complex_parse(invalid_texts[i], &value))
            fail_msg("complex_parse accepted the invalid text '%s'", invalid_texts[i]);
}

// Returns the shape and the last entry of the selection, as in "2x2 last 4", or the error message.
static const char *summarise_selection(const char *table, const char *expression, Error *error)
{
    char *text = text_decode(table, strlen(table), error);
    DataFile *data_file = text ? table_open(text, error) : nullptr;
    Matrix matrix;
    if (data_file && select_signal(data_file, expression, 1, false, &matrix, error))
        LABEL_FORMAT(error->text, "%dx%d last %g", matrix.row_count, matrix.column_count,
                     creal(matrix.entries[matrix.row_count * matrix.column_count - 1]));
    data_file_close(data_file);
    free(text);
    return error->text;
}

// Returns all entries, as in "1+2i 3+4i; 5+6i 7+8i", or the error message.
static const char *format_table(const char *table, DataFile *(*open_table)(char *, Error *),
                                Error *error)
{
    char *text = text_decode(table, strlen(table), error);
    DataFile *data_file = text ? open_table(text, error) : nullptr;
    Matrix matrix;
    if (data_file && data_file->ambiguity) {
        LABEL_COPY(error->text, data_file->ambiguity);
    } else if (data_file && select_signal(data_file, "", 1, false, &matrix, error)) {
        error->text[0] = '\0';
        for (int row = 0; row < matrix.row_count; row++)
            for (int column = 0; column < matrix.column_count; column++) {
                const double complex value =
                    matrix.entries[get_matrix_offset(row, column, matrix.row_count)];
                LABEL_APPEND(error->text, "%s%g", column ? " " : row ? "; " : "", creal(value));
                if (cimag(value) != 0)
                    LABEL_APPEND(error->text, "%+gi", cimag(value));
            }
    }
    data_file_close(data_file);
    free(text);
    return error->text;
}

static void assert_table_equal(const char *table, DataFile *(*open_table)(char *, Error *),
                               const char *expected)
{
    Error error;
    if (!string_equals(format_table(table, open_table, &error), expected))
        fail_msg("table '%s': expected '%s', got '%s'", table, expected, error.text);
}

static void assert_table_rejected(const char *table, DataFile *(*open_table)(char *, Error *),
                                  const char *expected_message)
{
    Error error;
    if (!strstr(format_table(table, open_table, &error), expected_message))
        fail_msg("table '%s': expected error '%s', got '%s'", table, expected_message, error.text);
}

TEST(test_table_parses_equivalent_channel_formats)
{
    const char *const tables[] = {
        "1.5+2i,3-4i\n5+6i,7.5-8i\n",
        "\uFEFF1,5+2i;3-4i\r\n5+6i;7,5-8i\r\n;\r\n",
        "sep=;\n1.5+2i;3-4i\n5+6i;7.5-8i",
        "1.5+2i\t3-4i\t\r\r5+6i\t7.5-8i\t\r",
        "1.5+2i|3-4i\n5+6i|7.5-8i\n",
        "\"1,5+2i\",\"3-4i\"\n\"5+6i\",\"7,5-8i\"\n",
        "1.5 + 2i, 3 - 4i\n% a comment\n5 + 6i, 7.5 - 8i\n",
        " (1.5+2j)  (3-4j)\n (5+6j)  (7.5-8j)\n# a footer; 2 rows\n",
        "(1.5,2) (3,-4)\n(5,6) (7.5,-8)\n",
        "1.5 +2j 3 -4j\n5 +6j 7.5 -8j\n",
        "Channel of room 4\n\n1.5+2i 3-4i\n5+6i 7.5-8i\n",
        "The 19\" rack,\n,\nann,bob\n1.5+2i,3-4i\n5+6i,7.5-8i\n",
        ",,\n,1.5+2i,3-4i\n,5+6i,7.5-8i\n",
        "0,1\n(1.5+2j),(3-4j)\n(5+6j),(7.5-8j)\n",
        ",0,1\n0,(1.5+2j),(3-4j)\n1,(5+6j),(7.5-8j)\n",
        ",1,3\n4,(1.5+2j),(3-4j)\n7,(5+6j),(7.5-8j)\n",
        "antenna,0,1\n-8,(1.5+2j),(3-4j)\n-7,(5+6j),(7.5-8j)\n",
        "(0+0j) (1.5+2j) (3-4j)\n(1+0j) (5+6j) (7.5-8j)\n",
        "1,1.5+2i,3-4i\n2,5+6i,7.5-8i\n",
        "Row,H_1,H_2\nleft,1.5+2i,3-4i\nright,5+6i,7.5-8i\n",
        "h10,h2\n3-4i,1.5+2i\n7.5-8i,5+6i\n",
        "RE1,IM1,RE2,IM2\nV,V,V,V\n1.5,2,3,-4\n5,6,7.5,-8\n",
        "h1r,h1i,h2r,h2i\nV,V,V,V\n1.5,2,3,-4\n5,6,7.5,-8\n",
        "ant1,ant2\ndB,dB\n1.5+2i,5+6i\n3-4i,7.5-8i\n",
        "# user channels\n0,1\n(1.5+2j),(3-4j)\n(5+6j),(7.5-8j)\n",
        "im1,im2,re1,re2\n2,-4,1.5,3\n6,-8,5,7.5\n",
        "# I1 Q1 I2 Q2\n1.5,2,3,-4\n5,6,7.5,-8\n",
        "ant1,ant2\n1.5+2i,5+6i\n3-4i,7.5-8i\n",
        ",0,1\nuser2,3-4j,7.5-8j\nuser1,1.5+2j,5+6j\n",
        "User,Antenna,h\n2,ant10,7.5-8i\n1,ant9,1.5+2i\n2,ant9,3-4i\n1,ant10,5+6i\n",
    };
    for (int i = 0; i < COUNT_OF(tables); i++)
        assert_table_equal(tables[i], table_open, "1.5+2i 3-4i; 5+6i 7.5-8i");
}

TEST(test_table_keeps_real_first_row_and_broadside_user)
{
    assert_table_equal("1.0,1.0\n1+2j,3-4j\n", table_open, "1 1; 1+2i 3-4i");
    assert_table_equal("1,1\n(1+2j),(3-4j)\n", table_open, "1 1; 1+2i 3-4i");
    assert_table_equal("1.0,0.5\n1+2j,3-4j\n", table_open, "1 0.5; 1+2i 3-4i");
    assert_table_equal("0.7\n1+2j\n3-4j\n", table_open, "0.7; 1+2i; 3-4i");
    assert_table_equal("1+0j,1+2j\n1+0j,3-4j\n", table_open, "1 1+2i; 1 3-4i");
}

TEST(test_table_rejects_ambiguous_or_malformed_channel)
{
    const char *const cases[][2] = {
        {"-30,30\n(1+2j),(2+2j)\n(3+1j),(4+1j)\n", "line 1 could be column labels or data"},
        {"0.5,1.5\n(1+2j),(2+2j)\n(3+1j),(4+1j)\n", "line 1 could be column labels or data"},
        {"1,2\n1+2i,2+2i\n3+1i,4+1i\n", "line 1 could be column labels or data"},
        {"2 2\n(1.5,2) (3,1)\n(0,1) (4.5,2)\n", "line 1 could be column labels or data"},
        {"# user channels\n1,2\n1+2i,2+2i\n", "line 2 could be column labels or data"},
        {"0,25\n1,75\n3,5\n", "decimal marks or separators"},
        {"1.5;2\n3;4,5\n", "decimal comma"},
        {"1,5;2\n(3,5);4,5\n", "line 2, column 1"},
        {"1.5,2\n3\n", "line 1"},
        {"1.5,2\n3\n4,5\n", "line 2 has 1 values"},
        {"1+2i,2+2i\n3+1i,4.2", "truncated"},
        {"1+2i,2+2i\n3+1i,\"4.2", "line 2 has an unmatched quote"},
        {"1.5,2\n#DIV/0!,1\n3,4\n", "line 2, column 1"},
        {"#N/A,#N/A\n1+2i,2+2i\n3+1i,4+1i\n", "line 1, column 1"},
        {"oops,1+1i\n1+2i,2+2i\n3+1i,4+1i\n", "line 1, column 1"},
        {"1.5,2\n3,oops\n", "line 2, column 2"},
        {",0,1\n0,,\n1,(3+1j),(4+1j)\n", "line 2"},
        {",0,1\n,(1+1j),(2+1j)\n1,(3+1j),(4+1j)\n", "line 2, column 1"},
        {"a,b,c\n1+1i,2+1i,\n3+1i,4+1i,\n", "has 3 columns"},
        {"mag,phase\n1.5,2\n3,4.5\n", "magnitude or a phase"},
        {"antenna,im\n1,2.5\n2,4.5\n", "no matching real column"},
        {"a,b\n1.5,2.5\n3.5,4.5\n", "complex(A,B)"},
        {"0.1,1.5,2.5\n0.2,3.5,4.5\n", "complex(A,B)"},
        {"user1,user1\n1.5,2.5\n3.5,4.5\n", "complex(A,B)"},
        {"0.5,1+2j,2+1j\n0.7,3+1j,4+1j\n", "column 1 is real"},
        {"(0.1+0j) (1+2j)\n(0.2+0j) (3+1j)\n", "column 1 is real"},
        {"0,0,1.5+2j\n0,1,3+1j\n1,0,1+2j\n1,1,3+1j\n", "name the columns antenna and user"},
        {"antenna,user,h\n0,0,1+1j\n0,1,2+1j\n1,0,3+1j\n", "require 4 rows"},
        {"antenna,user,h\n0,0,1+1j\n0,1,2+1j\n1,0,3+1j\n0,1,2+1j\n", "lines 3 and 5"},
        {"antenna,user,h,power\n0,0,1+1j,2.5\n1,0,2+1j,5.5\n", "2 value columns"},
        {"antenna,h\n0,1+1j\n1,2+1j\n3,3+1j\n", "not evenly spaced"},
        {"user,h\n0,1+1j\n1,2+1j\n", "no antennas"},
        {"a,1+1j\nb,2+1j\nTotal,3+2j\n", "line 3, 'Total', is a summary row"},
        {"a,b\n", "no numeric rows"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_table_rejected(cases[i][0], table_open, cases[i][1]);
}

TEST(test_selector_matches_matlab_subscripts)
{
    const char *const cases[][2] = {
        {"(:,1:2)", "2x2 last 5.5"},
        {"(1,:)", "3x1 last 3.5"},
        {".'", "3x2 last 6.5"},
        {"(:,end:-2:1)", "2x2 last 4.5"},
        {"(:,[3 2])", "2x2 last 5.5"},
        {"(:,4)", "index 4 is outside"},
        {"(0,:)", "index 0 is outside"},
        {"(:,", "expected"},
        {"(end/2,:)", "3x1 last 3.5"},
        {"(:,(end+1)/2)", "2x1 last 5.5"},
        {"(:,end/2)", "index 1.5 is not an integer"},
        {"(:)", "6x1 last 6.5"},
        {"(1:4)", "4x1 last 5.5"},
        {"(:,[end -1])", "index -1 is outside"},
        {"(:,[end - 1])", "2x1 last 5.5"},
        {"(:,[end-1 +1])", "2x2 last 4.5"},
        {"conj((:,1:2)).'(:,1)", "2x1 last 2.5"},
        {"conj((:,1)", "expected"},
        {"complex((:,1),(:,2:3))", "real parts are 2x1"},
        {"complex((:,1:2),(:,2:3)).'", "2x2 last 5.5"},
    };
    Error error;
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_contains(summarise_selection("1.5,2.5,3.5\n4.5,5.5,6.5\n", cases[i][0], &error),
                        cases[i][1]);
}

TEST(test_selector_distinguishes_conjugate_transpose)
{
    const char *const expressions[] = {"'", ".'"};
    for (int i = 0; i < 2; i++) {
        char text[] = "1+2i,3+4i\n5+6i,7+8i\n";
        Error error;
        Matrix matrix;
        DataFile *data_file = table_open(text, &error);
        assert_true(select_signal(data_file, expressions[i], 1, false, &matrix, &error));
        assert_true(matrix.entries[1] == (i ? 3 + 4 * I : 3 - 4 * I));
        data_file_close(data_file);
    }
}

TEST(test_table_parses_equivalent_position_formats)
{
    const char *const tables[] = {
        "0,0\n0.005,0\n0,0.007\n",
        "id,x,y\n3,0,0\n1,0.005,0\n2,0,0.007\n",
        "antenna,x,y\n4,0,0.007\n1,0,0\n2,0.005,0\n",
        "x_cm,y_cm\n0,0\n0.5,0\n0,0.7\n",
        "Y (mm);X [cm]\n0;0\n0;0,5\n7;0\n",
        "posZ,posX\nmm,mm\n0,0\n0,5\n7,0\n",
        "# y_mm x_mm\n0,0\n0,5\n7,0\n",
        "# Positions in m\n0 0\n0.005 0\n0 0.007\n",
        "Panel 2 x 2, spacing 5 mm\nx_m,y_m\n0,0\n0.005,0\n0,0.007\n",
        "x,y,remark\n0,0,\"two\n# lines\"\n0.005,0,\"2nd, spare\"\n0,0.007,3\n",
        "x,y,remark\n0,0,\n0.005,0,\n0,0.007,\n",
        "name x y state\nA 0 0 ok\nB 0.005 0 ok\nC 0 0.007 ok\n",
        ",0,1\n0,0.0,0.0\n1,0.005,0.0\n2,0.0,0.007\n",
    };
    for (int i = 0; i < COUNT_OF(tables); i++)
        assert_table_equal(tables[i], table_open_positions, "0 0; 0.005 0; 0 0.007");
    assert_table_equal("x (cm)\n0\n0.5\n1\n", table_open_positions, "0; 0.005; 0.01");
    assert_table_equal("1,0,0,0\n2,0.5,0,0\n3,0,0.5,0\n4,1,0,0\n", table_open_positions,
                       "0 0 0; 0.5 0 0; 0 0.5 0; 1 0 0");
    assert_table_equal("x\n0\n0.005\n0.01\n", table_open_positions, "0; 0.005; 0.01");
    assert_table_equal("0,1,2\n0.5,0.0,0.0\n0.0,0.5,0.0\n", table_open_positions,
                       "0.5 0 0; 0 0.5 0");
}

TEST(test_table_rejects_ambiguous_or_malformed_positions)
{
    const char *const cases[][2] = {
        {"0\n0.005\n0.01\n", "line 1 could be column labels or data"},
        {"r,phi\n0.1,0\n0.1,1.5\n0.1,3\n", "'r' could be a coordinate"},
        {"x,other\n0.1,0.5\n0.2,1.5\n", "'other' could be a coordinate"},
        {"x,other\n0.1,5\n0.2,0\n", "'other' could be a coordinate"},
        {"x,y,element_gain\n0,0,0.9\n1,0,0.8\n", "'0.9' has no integer"},
        {"x,y,height\n0,0,0\n5,0,7\n", "'height' could be a coordinate"},
        {"a,b\n0.1,0.5\n0.2,1.5\n", "'a' does not name a column x, y or z"},
        {"# y [mm] x [mm]\n0 0\n0 5\n7 0\n", "'y' does not name a column x, y or z"},
        {"x\n0,005\n0,010\n", "decimal marks or separators"},
        {"x/lambda\n0.5\n1.0\n", "in wavelengths"},
        {"x (thou)\n0.5\n1.0\n", "unknown unit"},
        {"# Positions in mm\n0,0\n5.0,0\n0,7\n", "line 1 mentions millimetres"},
        {"x,y,unit\n0,0,m\n5,0,cm\n", "line 3 mentions centimetres"},
        {"x_mm,y\n0,0\n5,7\n", "column 2 has no unit"},
        {"x_old,x_new\n0.1,0.2\n0.3,0.4\n", "both name x"},
        {"1,0.0\n2,0.1\n4,0.2\n5,0.3\n", "an index or a coordinate"},
        {"element,x\n1,0.1\n2,0.2\n1,0.3\n", "lines 2 and 4"},
        {"y_mm,0,0,7\nx_mm,0,5,0\n", "'y_mm' is not a number"},
        {"id,x,y\n1,0,0\n2,0.005,0\nTotal,0.005,0\n", "summary row"},
        {"id,x,y\n1,0,0\n2,0.005", "truncated"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_table_rejected(cases[i][0], table_open_positions, cases[i][1]);
}
