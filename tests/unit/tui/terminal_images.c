// Tests of image output, with the dlista binary on fake terminals of various capabilities and
// speeds.
#include "../../../src/tui/sixel_tiles.h"
#include "../../../src/tui/zlib_stream.h"
#include "../../support/fake_terminal.h"
#include "../test_support.h"

#include "dlista/export/export_target.h"
#include "dlista/util/platform.h"
#include "dlista/view/view.h"

#include <cairo.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <zlib.h>

#define SCENE "--antennas 32 --users 2 --methods dl-ista,p-omp --landscape"
static const char scene[] = "antennas 32; users 2; methods dl-ista,p-omp; landscape on";

#define WAIT_UNTIL(terminal, condition)                                                            \
    for (const double deadline = clock_get_seconds() + 60; !(condition);                           \
         fake_terminal_read_output(terminal, 0.01))                                                \
        if (clock_get_seconds() > deadline)                                                        \
    fail_msg("timeout waiting for %s", #condition)

static FakeTerminal *launch_program(const char *flags, FakeTerminalConfig config)
{
    const char *program = getenv("DLISTA");
    FakeTerminal *terminal =
        fake_terminal_launch_program(program ? program : "./dlista", flags, config);
    WAIT_UNTIL(terminal, strstr(terminal->text, "DL-ISTA"));
    return terminal;
}

static void wait_for_text(FakeTerminal *terminal, const char *keys, const char *text)
{
    terminal->text[0] = '\0';
    fake_terminal_send_keys(terminal, keys);
    WAIT_UNTIL(terminal, strstr(terminal->text, text));
}

// Waits for the program to exit, checks that no images or unread replies remain, and returns the
// wait status.
static int wait_for_exit(FakeTerminal *terminal)
{
    int status = 0;
    WAIT_UNTIL(terminal, terminal->exited);
    while (fake_terminal_read_output(terminal, 0))
        ;
    waitpid(terminal->pid, &status, 0);
    assert_int_equal(fake_terminal_count_images(terminal), 0);
    assert_int_equal(fake_terminal_count_unread_bytes(terminal), 0);
    assert_int_equal(terminal->length, 0);
    assert_false(terminal->receiving);
    assert_int_equal(terminal->invalid_image_count, 0);
    assert_int_equal(terminal->shift_count, 0);
    fake_terminal_destroy(terminal);
    return status;
}

static void quit_program(FakeTerminal *terminal)
{
    fake_terminal_send_keys(terminal, "q");
    assert_int_equal(wait_for_exit(terminal), 0);
}

typedef struct {
    DisplayList list;
    cairo_surface_t *png;
} ExpectedImage;

static cairo_status_t read_png_bytes(void *stream, unsigned char *data, unsigned length)
{
    return fread(data, 1, length, stream) == length ? CAIRO_STATUS_SUCCESS
                                                    : CAIRO_STATUS_READ_ERROR;
}

// Renders the expected display list to a PNG file, and reads the pixels back.
static void render_expected_image(ExpectedImage *expected, const char *commands)
{
    Error error;
    AppState *app = create_app_with_commands(scene);
    run_commands(app, commands);
    ExportTarget target =
        export_target_create(export_find_format(".png", &error),
                             (Point){SCREEN_WIDTH, SCREEN_HEIGHT}, false, 0, &app->theme);
    target.stream = tmpfile();
    expected->list = (DisplayList){
        .width = SCREEN_COLUMN_COUNT, .height = SCREEN_ROW_COUNT, .profile_id = PROFILE_PIXELS};
    view_build_display_list(&expected->list, get_session(app));
    FrameEncoder *encoder = target.format->create_encoder(&target, &error);
    assert_true(encoder->add_frame(encoder, &(Frame){.list = &expected->list}, &error));
    assert_true(encoder->finish(encoder, &error));
    assert_int_equal(fseek(target.stream, 0, SEEK_SET), 0);
    expected->png = cairo_image_surface_create_from_png_stream(read_png_bytes, target.stream);
    fclose(target.stream);
    destroy_app(app);
}

// Returns whether, in every panel, at most 0.1% of the pixels differ by more than `tolerance`
// levels.
static bool is_image_displayed(const FakeTerminal *terminal, const ExpectedImage *expected,
                               int tolerance)
{
    const uint32_t *expected_pixels = (const uint32_t *)cairo_image_surface_get_data(expected->png);
    for (int p = 0; p < expected->list.panel_count; p++) {
        const Box area = expected->list.panels[p].area;
        int allowed = area.width * area.height * CELL_WIDTH * CELL_HEIGHT / 1000;
        for (int y = area.y * CELL_HEIGHT + 4; y < (area.y + area.height) * CELL_HEIGHT; y++)
            for (int x = area.x * CELL_WIDTH; x < (area.x + area.width) * CELL_WIDTH; x++) {
                const size_t i = get_matrix_offset(x, y, SCREEN_WIDTH);
                int worst = 0;
                for (int shift = 0; shift < 24; shift += 8)
                    worst = max_int(worst, abs((int)(expected_pixels[i] >> shift & 255) -
                                               (int)(terminal->pixels[i] >> shift & 255)));
                if ((allowed -= worst > tolerance) < 0)
                    return false;
            }
    }
    return true;
}

static void wait_for_image(FakeTerminal *terminal, const char *commands, int tolerance)
{
    ExpectedImage expected;
    render_expected_image(&expected, commands);
    WAIT_UNTIL(terminal, is_image_displayed(terminal, &expected, tolerance));
    cairo_surface_destroy(expected.png);
    display_list_clear(&expected.list);
}

TEST(test_terminal_images_kitty_output_matches_png)
{
    FakeTerminal *terminal =
        launch_program(SCENE " --at 2", (FakeTerminalConfig){.kitty = true, .sixel = true});
    wait_for_image(terminal, "goto 2", 2);
    fake_terminal_send_keys(terminal, "\033[F");
    wait_for_image(terminal, "last", 2);
    WAIT_UNTIL(terminal, fake_terminal_count_images(terminal) == 4);
    wait_for_text(terminal, "?", "dlista help");
    WAIT_UNTIL(terminal, fake_terminal_count_images(terminal) == 0);
    fake_terminal_send_keys(terminal, "?7");
    wait_for_image(terminal, "last; view paths", 2);
    fake_terminal_send_keys(terminal, "g");
    WAIT_UNTIL(terminal, fake_terminal_count_images(terminal) == 0);
    fake_terminal_send_keys(terminal, "g");
    WAIT_UNTIL(terminal, fake_terminal_count_images(terminal) == 6);
    quit_program(terminal);
}

TEST(test_terminal_images_sixel_output_matches_png_within_palette_error)
{
    const FakeTerminalConfig configs[] = {
        {.sixel = true},
        {.sixel = true, .no_pixel_size = true, .type = "xterm"},
        {.sixel = true, .reported_width = 1280, .reported_height = 720},
        {.sixel = true, .no_cell_size = true}};
    for (int i = 0; i < COUNT_OF(configs); i++) {
        FakeTerminal *terminal = launch_program(SCENE " --at 2", configs[i]);
        wait_for_image(terminal, "goto 2", 32);
        fake_terminal_send_keys(terminal, "\033[F");
        wait_for_image(terminal, "last", 32);
        quit_program(terminal);
    }
}

TEST(test_terminal_images_require_reported_protocol)
{
    const FakeTerminalConfig configs[] = {
        {0},
        {.defer_replies = true},
        {.sixel = true, .no_cell_size = true, .reported_width = 640, .reported_height = 480},
        {.kitty = true, .type = "tmux-256color"},
        {.kitty = true, .type = "linux"}};
    for (int i = 0; i < COUNT_OF(configs); i++) {
        FakeTerminal *terminal = launch_program(SCENE " --at 2", configs[i]);

        wait_for_text(terminal, "g", "no graphics protocol");
        assert_int_equal(terminal->image_count, 0);
        assert_int_equal(terminal->query_count > 0, configs[i].type == nullptr);
        quit_program(terminal);
    }
}

TEST(test_terminal_images_start_after_delayed_reply)
{
    FakeTerminal *terminal =
        launch_program(SCENE " --at 2", (FakeTerminalConfig){.kitty = true, .defer_replies = true});
    wait_for_text(terminal, "+", "speed: 3");
    fake_terminal_send_keys(terminal,
                            "\033_Gi=31;ENOTSUP:q q\033\\\033[?1;3;0S\033[6;0;0t\033P1$rq\033\\");
    fake_terminal_flush_replies(terminal);
    wait_for_image(terminal, "goto 2", 2);
    quit_program(terminal);
}

// Launches the program and types `keys`; returns when the program is exiting with a reply still
// pending.
static FakeTerminal *quit_with_pending_reply(const char *keys)
{
    FakeTerminal *terminal =
        launch_program(SCENE " --at 2", (FakeTerminalConfig){.kitty = true, .skip_decoding = true});
    WAIT_UNTIL(terminal, fake_terminal_count_images(terminal) == 4);
    terminal->config.defer_replies = true;
    kill(terminal->pid, SIGWINCH);
    WAIT_UNTIL(terminal, strstr(terminal->queued_replies, "t\033[?"));
    fake_terminal_send_keys(terminal, keys);
    WAIT_UNTIL(terminal, terminal->exited || strstr(terminal->queued_replies, "\033[0n\033[?"));
    assert_false(terminal->exited);
    return terminal;
}

// The reply is delayed beyond the 1.5 s timeout for unresponsive terminals. A slow machine only
// increases the delay.
TEST(test_terminal_images_drain_delayed_reply_at_exit)
{
    FakeTerminal *terminal = quit_with_pending_reply("q");
    const double late = clock_get_seconds() + 1.6;
    WAIT_UNTIL(terminal, terminal->exited || clock_get_seconds() > late);
    assert_false(terminal->exited);
    fake_terminal_flush_replies(terminal);
    assert_int_equal(wait_for_exit(terminal), 0);

    terminal = quit_with_pending_reply("\003");
    fake_terminal_flush_replies(terminal);
    const int status = wait_for_exit(terminal);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT);
}

TEST(test_terminal_images_handle_keys_and_drop_frames_on_slow_connection)
{
    for (int sixel = 0; sixel < 2; sixel++) {
        FakeTerminal *terminal =
            launch_program(SCENE " --loop --speed 60",
                           (FakeTerminalConfig){.kitty = !sixel, .sixel = sixel, .read_size = 64});
        WAIT_UNTIL(terminal, terminal->image_count > 0);
        while (!fake_terminal_read_output(terminal, 0))
            ;
        const size_t before = terminal->received_size;
        wait_for_text(terminal, ":goto 9\r+", "speed: 120");
        assert_in_range(terminal->received_size - before, 0, 300000);
        terminal->config.read_size = 0;
        wait_for_image(terminal, "goto 9", sixel ? 32 : 2);
        quit_program(terminal);
    }
}

TEST(test_terminal_images_handle_resize_suspend_and_sigterm)
{
    FakeTerminal *terminal = launch_program(
        SCENE " --at 2 --fill", (FakeTerminalConfig){.kitty = true, .skip_decoding = true});
    WAIT_UNTIL(terminal, fake_terminal_count_images(terminal) == 1);
    const int width = terminal->last_image_width;
    fake_terminal_set_size(terminal, SCREEN_COLUMN_COUNT, SCREEN_ROW_COUNT, CELL_WIDTH / 2,
                           CELL_HEIGHT / 2);
    WAIT_UNTIL(terminal, terminal->last_image_width == width / 2 &&
                             fake_terminal_count_images(terminal) == 1);
    fake_terminal_set_size(terminal, 40, 10, CELL_WIDTH, CELL_HEIGHT);
    WAIT_UNTIL(terminal, fake_terminal_count_images(terminal) == 0);
    fake_terminal_set_size(terminal, SCREEN_COLUMN_COUNT, SCREEN_ROW_COUNT, CELL_WIDTH,
                           CELL_HEIGHT);
    WAIT_UNTIL(terminal, fake_terminal_count_images(terminal) == 1);

    // The process group is orphaned, so SIGTSTP does not stop the program, which resumes
    // immediately.
    const int images = terminal->image_count;
    terminal->config.read_size = 16;
    kill(terminal->pid, SIGTSTP);
    WAIT_UNTIL(terminal, fake_terminal_count_images(terminal) == 0);
    terminal->config.read_size = 0;
    kill(terminal->pid, SIGCONT);
    WAIT_UNTIL(terminal, terminal->image_count > images);
    kill(terminal->pid, SIGTERM);
    const int status = wait_for_exit(terminal);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM);
}

// A terminal draws complete six-row bands, so a tile that ends inside a band would overwrite the
// next tile.
TEST(test_sixel_tiles_align_to_bands_without_overlap)
{
    static ColourTable table;
    static uint32_t pixels[4 * 12 * 21];
    Theme theme = {0};
    colour_table_fill(&table, &theme, 16);
    for (int cell = 15; cell <= 21; cell++) {
        ImageBuffer buffer = {0};
        sixel_encode_tiles(&buffer, &(Raster){.width = 4, .height = 12 * cell, .pixels = pixels},
                           (Box){3, 2, 1, 12}, &table, &(TileHashes){0});
        int covered = 0;
        for (int i = 0; i < buffer.chunk_count; i++) {
            const char *size =
                strstr(buffer.bytes + (i ? buffer.chunks[i - 1].end : 0), "\"1;1;4;");
            const int height = (int)strtol(size + strlen("\"1;1;4;"), nullptr, 10);
            assert_int_equal(buffer.chunks[i].row * cell, 2 * cell + covered);
            assert_int_equal(height % 6, 0);
            covered += height;
        }
        assert_int_equal(covered, 12 * cell);
        image_buffer_free(&buffer);
    }
}

TEST(test_terminal_images_stop_waiting_after_lost_reply_or_sigint)
{
    for (int interrupted = 0; interrupted < 2; interrupted++) {
        FakeTerminal *terminal = quit_with_pending_reply("q");
        const double limit = clock_get_seconds() + 25; // the program's timeout is 30 s
        fake_terminal_send_keys(terminal,
                                interrupted ? "\003" : strstr(terminal->queued_replies, "\033[0n"));
        assert_int_equal(wait_for_exit(terminal), 0);
        assert_true(clock_get_seconds() < limit);
    }
}

TEST(test_terminal_images_time_out_on_unresponsive_terminal)
{
    FakeTerminal *terminal =
        launch_program(SCENE " --paused", (FakeTerminalConfig){.defer_replies = true});
    const double started = terminal->start_time;
    quit_program(terminal);
    assert_true(clock_get_seconds() - started >= 1.5);
}

// The image has several megabytes, and the pseudo-terminal's buffer limits how far the program can
// write ahead.
TEST(test_terminal_images_complete_interrupted_kitty_transfer)
{
    static const char *const keys[] = {"?q", "q", "\003"};
    for (int i = 0; i < COUNT_OF(keys); i++) {
        FakeTerminal *terminal = launch_program("--methods dl-ista --landscape --fill --at 0",
                                                (FakeTerminalConfig){.kitty = true});
        assert_false(fake_terminal_is_flushed_on_signal(terminal));
        fake_terminal_set_size(terminal, SCREEN_COLUMN_COUNT, SCREEN_ROW_COUNT, 2 * CELL_WIDTH,
                               2 * CELL_HEIGHT);
        WAIT_UNTIL(terminal, terminal->receiving && terminal->width > SCREEN_WIDTH &&
                                 terminal->payload_length > 400000);
        const size_t before = terminal->received_size;
        fake_terminal_send_keys(terminal, short_string_format("%.1s", keys[i]).text);
        WAIT_UNTIL(terminal, !terminal->receiving);
        assert_in_range(terminal->received_size - before, 0, 400000);
        fake_terminal_send_keys(terminal, keys[i][1] ? "?q" : "");
        wait_for_exit(terminal);
    }
}

TEST(test_zlib_truncation_preserves_prefix_size_and_checksum)
{
    constexpr int SIZE = 300000;
    static unsigned char bytes[SIZE];
    static unsigned char decompressed[SIZE + 1];
    RandomState random = random_create_stream((Seed){1, 0}, STREAM_PROBE, 0);
    // `levels` varies the deflate output from one short block to uncompressed blocks.
    for (int levels = 1; levels <= 256; levels *= 4) {
        ImageBuffer original = {0};
        for (int i = 0; i < SIZE; i++)
            bytes[i] = (unsigned char)(levels * random_sample_uniform(&random));
        zlib_compress_bytes(&original, bytes, SIZE);
        for (size_t prefix_size = 1; prefix_size < original.size;
             prefix_size += original.size / 12) {
            ImageBuffer truncated = {0};
            uLongf size = sizeof decompressed;
            zlib_truncate_stream(&truncated, &original, prefix_size, SIZE);
            assert_false(truncated.failed);
            assert_memory_equal(truncated.bytes, original.bytes, prefix_size);
            assert_in_range(truncated.size, prefix_size, prefix_size + 70000);
            assert_int_equal(
                uncompress(decompressed, &size, (const Bytef *)truncated.bytes, truncated.size),
                Z_OK);
            assert_int_equal(size, SIZE);
            image_buffer_free(&truncated);
        }
        image_buffer_free(&original);
    }
}

TEST(test_terminal_images_use_sixel_before_iterm2_3_6_5)
{
    static const struct {
        const char *name;
        bool sixel;
    } cases[] = {{"iTerm2 3.5.14", true},  {"iTerm2 3.6.4", true},       {"iTerm2 3.6.5", false},
                 {"iTerm2 3.6.10", false}, {"iTerm2 3.7.0beta1", false}, {"kitty(0.26.5)", false}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        FakeTerminal *terminal =
            launch_program(SCENE " --at 2", (FakeTerminalConfig){.kitty = true,
                                                                 .sixel = true,
                                                                 .skip_decoding = true,
                                                                 .no_cell_size = true,
                                                                 .name = cases[i].name});
        WAIT_UNTIL(terminal, terminal->image_count > 0);
        assert_int_equal(terminal->sixel_count, cases[i].sixel ? terminal->image_count : 0);
        quit_program(terminal);
    }
}

// The curve labels move vertically, which triggers the scroll optimization of ncurses.
// wait_for_exit() checks shift_count.
TEST(test_terminal_images_prevent_scrolling)
{
    for (int sixel = 0; sixel < 2; sixel++) {
        FakeTerminal *terminal = launch_program(
            "--antennas 32 --users 2 --at 15 --pane nmse",
            (FakeTerminalConfig){.kitty = !sixel, .sixel = sixel, .skip_decoding = true});
        WAIT_UNTIL(terminal, terminal->image_count > 0);
        for (int press = 0; press < 16; press++) {
            const int images = terminal->image_count;
            fake_terminal_send_keys(terminal, press < 8 ? "S" : "s");
            WAIT_UNTIL(terminal, terminal->image_count > images);
        }
        quit_program(terminal);
    }
}
