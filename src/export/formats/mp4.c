// MP4 video as H.264 in yuv420p, which presentation software supports. ffmpeg receives raw frames
// at a constant rate.
#include "formats.h"

#include "dlista/platform/cloexec.h"
#include "dlista/platform/subprocess.h"
#include "dlista/util/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

constexpr int FRAMES_PER_SECOND = 20;

typedef struct {
    FrameEncoder encoder;
    ExportTarget target;
    cairo_surface_t *surface;
    JobDirectory directory;
    char video_path[2 * PATH_SIZE], log_path[2 * PATH_SIZE]; // paths in `directory`
    pid_t ffmpeg_pid;
    int input_socket;      // a socket, because writing to a broken pipe would raise SIGPIPE
    long frame_count;      // frames sent to ffmpeg
    double rounding_error; // accumulated rounding error, in frames
} Mp4Encoder;

static bool send_frame(const Mp4Encoder *video)
{
    const unsigned char *bytes = cairo_image_surface_get_data(video->surface);
    size_t remaining =
        4 * get_matrix_offset(0, video->target.pixels.height, video->target.pixels.width);
    while (remaining > 0) {
        const ssize_t sent = send(video->input_socket, bytes, remaining, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        bytes += sent > 0 ? sent : 0;
        remaining -= sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

[[nodiscard]] static bool add_frame(FrameEncoder *encoder, const Frame *frame, Error *error)
{
    Mp4Encoder *video = (Mp4Encoder *)encoder;
    video->rounding_error += frame->seconds * FRAMES_PER_SECOND;
    const long repeat_count = lround(video->rounding_error);
    video->rounding_error -= (double)repeat_count;
    video->frame_count += repeat_count;
    bool added = repeat_count <= 0 ||
                 paint_surface(video->surface, &video->target, frame->list, nullptr, error);
    for (long i = 0; added && i < repeat_count; i++)
        added = send_frame(video) ||
                FAIL(error, "cannot send a video frame to ffmpeg: %s", strerror(errno));
    return added;
}

static size_t read_big_endian(const char *data)
{
    const unsigned char *bytes = (const unsigned char *)data;
    return (size_t)bytes[0] << 24 | (size_t)bytes[1] << 16 | (size_t)bytes[2] << 8 | bytes[3];
}

// ffmpeg exits with status 0 on a full disk, so the output is validated: the MP4 boxes (length,
// then type) must end exactly at `remaining`. Stores the sample table's size in `frame_count`.
static bool is_complete_mp4(const char *data, size_t remaining, size_t *frame_count)
{
    for (size_t length = 0; remaining > 0; data += length, remaining -= length) {
        length = remaining >= 8 ? read_big_endian(data) : 0;
        if (length < 8 || length > remaining)
            return false;
        if (strstr("moov trak mdia minf stbl", short_string_format("%.4s", data + 4).text) &&
            data[7] && !is_complete_mp4(data + 8, length - 8, frame_count))
            return false;
        if (string_starts_with(data + 4, "stsz") && length >= 20)
            *frame_count = read_big_endian(data + 16);
    }
    return true;
}

[[nodiscard]] static bool copy_video(const Mp4Encoder *video, Error *error)
{
    ByteBuffer bytes;
    size_t frame_count = 0;
    if (!file_read(video->video_path, INFINITY, &bytes, error))
        return FAIL(error, "ffmpeg did not create the video %s", video->video_path);
    const bool complete = is_complete_mp4(bytes.data, bytes.size, &frame_count) &&
                          frame_count == (size_t)video->frame_count;
    if (complete)
        fwrite(bytes.data, 1, bytes.size, video->target.stream);
    free(bytes.data);
    return complete || FAIL(error, "ffmpeg output video %s is truncated", video->video_path);
}

// A hardware encoder requires a device and additional flags, which ffmpeg's error message omits.
static bool is_software_encoder_missing(void)
{
    Subprocess job = {"list=$(ffmpeg -encoders) && ! echo \"$list\" | grep -qE "
                      "'libx264|libopenh264|videotoolbox' && :",
                      .timeout_seconds = 10};
    JobDirectory directory;
    Error unused;
    if (!subprocess_directory_open(&directory, &unused))
        return false;
    const bool started = subprocess_start(&job, &directory, &unused);
    while (started && subprocess_poll(&job))
        continue;
    const bool missing = started && subprocess_finish(&job, &unused);
    subprocess_directory_close(&directory);
    return missing;
}

// Appends the first line of ffmpeg's log, which names the root cause, to `error`.
static void append_log_line(const Mp4Encoder *video, Error *error)
{
    ByteBuffer log;
    Error unused;
    if (file_read(video->log_path, INFINITY, &log, &unused) && log.size > 0)
        LABEL_APPEND(error->text, ": %.*s", (int)strcspn(log.data, "\r\n"), log.data);
    free(log.data);
}

static void destroy_encoder(Mp4Encoder *video)
{
    subprocess_directory_close(&video->directory);
    cairo_surface_destroy(video->surface);
    free(video);
}

[[nodiscard]] static bool finish_encoder(FrameEncoder *encoder, Error *error)
{
    Mp4Encoder *video = (Mp4Encoder *)encoder;
    shutdown(video->input_socket, SHUT_WR);
    close(video->input_socket);
    const bool encoded =
        subprocess_wait_for_exit(video->ffmpeg_pid, error) || FAIL_WITHIN(error, "ffmpeg");
    const bool copied = encoded && copy_video(video, error);
    if (!encoded && is_software_encoder_missing())
        (void)FAIL(error, "ffmpeg has no software H.264 encoder; install ffmpeg with libx264, "
                          "or export to .gif");
    else if (!copied)
        append_log_line(video, error);
    destroy_encoder(video);
    return copied;
}

// yuv420p requires even dimensions, so an odd width or height is cropped by one pixel.
static int start_ffmpeg(Mp4Encoder *video, int input, int errors)
{
    const ShortString size =
        short_string_format("%dx%d", video->target.pixels.width, video->target.pixels.height);
    const ShortString rate = short_string_format("%d", FRAMES_PER_SECOND);
    char output[sizeof video->video_path + 8];
    LABEL_FORMAT(output, "file:%s", video->video_path);
    static const char filters[] =
        "crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0,scale=flags=area:out_color_matrix=bt709,"
        "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1";
    // clang-format off
    const char *const arguments[] = {
        format_mp4.required_program, "-loglevel", "error",
        "-f", "rawvideo", "-pixel_format", G_BYTE_ORDER == G_LITTLE_ENDIAN ? "bgr0" : "0rgb",
        "-video_size", size.text, "-framerate", rate.text, "-i", "pipe:0",
        "-vf", filters, "-pix_fmt", "yuv420p",
        "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1",
        "-codec:v", "h264", "-preset", "superfast", "-crf", "20", "-bf", "0",
        "-movflags", "+faststart", output, nullptr};
    // clang-format on
    return subprocess_spawn_in_directory(&video->directory, &video->ffmpeg_pid, arguments, input,
                                         errors);
}

[[nodiscard]] static bool connect_ffmpeg(Mp4Encoder *video, Error *error)
{
    int sockets[2];
    if (!cloexec_create_socket_pair(sockets))
        return FAIL(error, "cannot create a socket pair for ffmpeg: %s", strerror(errno));

    const int log = open(video->log_path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    const int failure = log < 0 ? errno : start_ffmpeg(video, sockets[0], log);
    video->input_socket = sockets[1];
    close(sockets[0]);
    if (log >= 0)
        close(log);
    if (failure)
        close(video->input_socket);
    if (log < 0)
        return FAIL(error, "cannot create %s: %s", video->log_path, strerror(failure));
    return !failure || FAIL(error, "cannot start ffmpeg: %s", strerror(failure));
}

[[nodiscard]] static FrameEncoder *create_encoder(const ExportTarget *target, Error *error)
{
    Mp4Encoder *video = malloc(sizeof *video);
    if (video)
        *video = (Mp4Encoder){.encoder = {add_frame, finish_encoder}, .target = *target};
    if (!(video ? subprocess_directory_open(&video->directory, error) : FAIL_MEMORY(error))) {
        free(video);
        return nullptr;
    }
    static_assert(sizeof video->video_path >= sizeof video->directory.path + sizeof "/film.mp4");
    LABEL_FORMAT(video->video_path, "%s/film.mp4", video->directory.path);
    LABEL_FORMAT(video->log_path, "%s/log", video->directory.path);
    video->surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, target->pixels.width, target->pixels.height);
    if (check_cairo_status(cairo_surface_status(video->surface), error) &&
        connect_ffmpeg(video, error))
        return &video->encoder;
    destroy_encoder(video);
    return nullptr;
}

const ExportFormat format_mp4 = {.extension = ".mp4",
                                 .raster = true,
                                 .animation = ANIMATION_VIDEO,
                                 .required_program = "ffmpeg",
                                 .create_encoder = create_encoder};
