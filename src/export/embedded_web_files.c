// Embeds the web page's files. program.base64 is generated, and is empty without a WebAssembly
// compiler.
// ccache's direct mode does not track the files of #embed. The word __TIME__ here disables that
// mode.
#include "dlista/resources/resource.h"

// clang-format off
const EmbeddedFile embedded_web_files[] = {
    {"head.html", (const char *)(const unsigned char[]){
#embed "data/web/head.html" suffix(,)
        0}},
    {"body.html", (const char *)(const unsigned char[]){
#embed "data/web/body.html" suffix(,)
        0}},
    {"page.css", (const char *)(const unsigned char[]){
#embed "data/web/page.css" suffix(,)
        0}},
    {"canvas.js", (const char *)(const unsigned char[]){
#embed "data/web/canvas.js" suffix(,)
        0}},
    {"ui.js", (const char *)(const unsigned char[]){
#embed "data/web/ui.js" suffix(,)
        0}},
    {"text.js", (const char *)(const unsigned char[]){
#embed "data/web/text.js" suffix(,)
        0}},
    {"dialogs.js", (const char *)(const unsigned char[]){
#embed "data/web/dialogs.js" suffix(,)
        0}},
    {"worker.js", (const char *)(const unsigned char[]){
#embed "data/web/worker.js" suffix(,)
        0}},
    {"pointer.js", (const char *)(const unsigned char[]){
#embed "data/web/pointer.js" suffix(,)
        0}},
    {"fields.js", (const char *)(const unsigned char[]){
#embed "data/web/fields.js" suffix(,)
        0}},
    {"progress.js", (const char *)(const unsigned char[]){
#embed "data/web/progress.js" suffix(,)
        0}},
    {"replay.js", (const char *)(const unsigned char[]){
#embed "data/web/replay.js" suffix(,)
        0}},
    {"wasm_host.js", (const char *)(const unsigned char[]){
#embed "data/web/wasm_host.js" suffix(,)
        0}},
    {"program.base64", (const char *)(const unsigned char[]){
#embed "program.base64" suffix(,)
        0}},
    {},
};
// clang-format on
