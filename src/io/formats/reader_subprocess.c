// The protocol of the reader subprocess. The child sends the variable list, then responds to each
// index that it receives with that variable's data. A response is an Error, followed on success by
// the nodes in pre-order.
#include "dlista/io/formats/reader_subprocess.h"
#include "dlista/platform/cloexec.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static const double min_cpu_seconds = 5, seconds_per_byte = 1e-6;

// The serialised form of a DataNode, without pointers.
typedef struct {
    char name[256], type[48];
    DataNodeKind kind;
    NumberKind number_kind;
    int rank, field_count, width, part_count;
    size_t shape[MAX_DIMENSIONS];
} NodeHeader;

typedef struct {
    DataFile base;
    pid_t child_pid;
    FILE *responses;
} ReaderSubprocess;

static void send_node(FILE *out, const DataNode *node, bool includes_data)
{
    const StridedBuffer *storage = &node->storage;
    NodeHeader header;
    memset(&header, 0, sizeof header);
    LABEL_COPY(header.name, node->name);
    LABEL_COPY(header.type, node->type_name);
    header.kind = node->kind;
    header.number_kind = storage->kind;
    header.rank = node->rank;
    header.field_count = node->field_count;
    header.width = storage->width;
    header.part_count = includes_data && storage->re ? 1 + (storage->im != nullptr) : 0;
    memcpy(header.shape, node->shape, sizeof header.shape);
    fwrite(&header, sizeof header, 1, out);
    for (int part = 0; part < header.part_count; part++)
        fwrite(part ? storage->im : storage->re, (size_t)storage->width,
               (size_t)data_node_count_elements(node), out);
    for (int i = 0; i < data_node_count_children(node); i++)
        send_node(out, &node->children[i], includes_data);
}

static void send_response(FILE *out, const Error *error, const DataNode *node, bool includes_data)
{
    const Error no_error = {0};
    fwrite(node ? &no_error : error, sizeof no_error, 1, out);
    if (node)
        send_node(out, node, includes_data);
    fflush(out);
}

[[noreturn]] static void serve_requests(DataFile *(*open_file)(const MatFile *, Error *),
                                        const MatFile *file, int socket)
{
    const rlim_t seconds = (rlim_t)(min_cpu_seconds + seconds_per_byte * file->size);
    setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    const int null_descriptor = open("/dev/null", O_WRONLY);
    dup2(null_descriptor, STDOUT_FILENO);
    dup2(null_descriptor, STDERR_FILENO);
    FILE *out = fdopen(socket, "wb");
    if (!out)
        _exit(1);
    Error error = {0};
    DataFile *data_file = open_file(file, &error);
    const DataNode root = {.name = "",
                           .kind = NODE_STRUCT_ARRAY,
                           .type_name = "",
                           .children = data_file ? data_file->variables : nullptr,
                           .field_count = data_file ? data_file->variable_count : 0};
    send_response(out, &error, data_file ? &root : nullptr, false);
    for (int index = 0;
         data_file && recv(socket, &index, sizeof index, MSG_WAITALL) == sizeof index;)
        send_response(out, &error,
                      data_file->load_variable(data_file, index, &error)
                          ? &data_file->variables[index]
                          : nullptr,
                      true);
    _exit(0);
}

static bool is_valid_header(const NodeHeader *header)
{
    const int width = header->width;
    return header->rank >= 0 && header->rank <= MAX_DIMENSIONS && header->field_count >= 0 &&
           header->part_count >= 0 && header->part_count <= 2 &&
           (header->kind != NODE_NUMERIC || width == 1 || width == 2 || width == 4 || width == 8);
}

static bool receive_node(ReaderSubprocess *reader, DataNode *node, int depth)
{
    DataFile *data_file = &reader->base;
    NodeHeader header;
    if (fread(&header, sizeof header, 1, reader->responses) != 1 || !is_valid_header(&header) ||
        depth > MAX_NODE_DEPTH + 2)
        return false;
    *node = (DataNode){
        .name =
            data_file_copy_string(data_file, header.name, strnlen(header.name, sizeof header.name)),
        .type_name =
            data_file_copy_string(data_file, header.type, strnlen(header.type, sizeof header.type)),
        .kind = header.kind,
        .rank = header.rank,
        .field_count = header.field_count,
        .storage = {.kind = header.number_kind, .width = header.width},
    };
    memcpy(node->shape, header.shape, sizeof node->shape);
    data_node_set_contiguous_strides(node, (size_t)header.width, false);
    const double bytes = data_node_count_elements(node) * header.width;
    for (int part = 0; part < header.part_count; part++) {
        char *numbers = bytes < 1e15 ? ARENA_NEW(&data_file->arena, char, bytes) : nullptr;
        if (!numbers || fread(numbers, 1, (size_t)bytes, reader->responses) != (size_t)bytes)
            return false;
        *(part ? &node->storage.im : &node->storage.re) = numbers;
    }
    const double child_count = data_node_count_children(node);
    if (child_count > MAX_CHILDREN ||
        (child_count > 0 &&
         !(node->children = ARENA_NEW(&data_file->arena, DataNode, child_count))))
        return false;
    for (int i = 0; i < child_count; i++)
        if (!receive_node(reader, &node->children[i], depth + 1))
            return false;
    return true;
}

[[nodiscard]] static bool receive_response(ReaderSubprocess *reader, DataNode *node, Error *error)
{
    DataNode received;
    if (fread(error, sizeof *error, 1, reader->responses) == 1) {
        error->text[sizeof error->text - 1] = '\0';
        if (error->kind != ERROR_NONE) {
            error->kind = ERROR_FAILURE;
            return false;
        }
        if (receive_node(reader, &received, 0)) {
            *node = received;
            return true;
        }
    }
    kill(reader->child_pid, SIGKILL);
    shutdown(fileno(reader->responses), SHUT_RDWR);
    return reader->base.arena.failed ? FAIL_MEMORY(error)
                                     : FAIL(error, "the MAT file is corrupt: the reader subprocess "
                                                   "terminated or sent an invalid response");
}

[[nodiscard]] static bool load_variable(DataFile *data_file, int index, Error *error)
{
    ReaderSubprocess *reader = (ReaderSubprocess *)data_file;
    if (send(fileno(reader->responses), &index, sizeof index, MSG_NOSIGNAL) != sizeof index)
        return FAIL(error, "cannot request variable %d from the MAT reader subprocess: %s",
                    index + 1, strerror(errno));
    return receive_response(reader, &data_file->variables[index], error);
}

static void stop_subprocess(DataFile *data_file)
{
    const ReaderSubprocess *reader = (const ReaderSubprocess *)data_file;
    shutdown(fileno(reader->responses), SHUT_RDWR);
    fclose(reader->responses);
    while (reader->child_pid > 0 && waitpid(reader->child_pid, nullptr, 0) < 0 && errno == EINTR)
        continue;
}

DataFile *data_file_open_in_subprocess(DataFile *(*open_file)(const MatFile *file, Error *error),
                                       const MatFile *file, Error *error)
{
    ReaderSubprocess *reader = (ReaderSubprocess *)data_file_create(sizeof *reader, error);
    int sockets[2] = {NONE, NONE};
    DataNode root = {0};
    if (!reader)
        return nullptr;
    if (cloexec_create_socket_pair(sockets) && (reader->responses = fdopen(sockets[0], "rb"))) {
        reader->base.close = stop_subprocess;
        if ((reader->child_pid = fork()) == 0) {
            close(sockets[0]);
            serve_requests(open_file, file, sockets[1]);
        }
    }
    const int error_number = errno;
    if (sockets[1] != NONE)
        close(sockets[1]);
    if (reader->child_pid > 0
            ? receive_response(reader, &root, error)
            : FAIL(error, "cannot start the MAT reader subprocess: %s", strerror(error_number))) {
        reader->base.variables = root.children;
        reader->base.variable_count = (int)data_node_count_children(&root);
        reader->base.load_variable = load_variable;
        return &reader->base;
    }
    data_file_close(&reader->base);
    return nullptr;
}
