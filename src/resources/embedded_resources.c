// The embedded themes, presets and lessons, in display order.
// ccache's direct mode does not track the files of #embed. The word __TIME__ here disables that
// mode.
#include "dlista/resources/resource.h"

// clang-format off
const EmbeddedFile embedded_resources[] = {
    {"dark.theme", (const char *)(const unsigned char[]){
#embed "themes/dark.theme" suffix(,)
        0}},
    {"light.theme", (const char *)(const unsigned char[]){
#embed "themes/light.theme" suffix(,)
        0}},
    {"projector.theme", (const char *)(const unsigned char[]){
#embed "themes/projector.theme" suffix(,)
        0}},
    {"colour-blind.theme", (const char *)(const unsigned char[]){
#embed "themes/colour-blind.theme" suffix(,)
        0}},
    {"monochrome.theme", (const char *)(const unsigned char[]){
#embed "themes/monochrome.theme" suffix(,)
        0}},
    {"paper.theme", (const char *)(const unsigned char[]){
#embed "themes/paper.theme" suffix(,)
        0}},
    {"paper.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/paper.dlista" suffix(,)
        0}},
    {"classroom.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/classroom.dlista" suffix(,)
        0}},
    {"crowded.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/crowded.dlista" suffix(,)
        0}},
    {"low-snr.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/low-snr.dlista" suffix(,)
        0}},
    {"slow.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/slow.dlista" suffix(,)
        0}},
    {"oscillating.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/oscillating.dlista" suffix(,)
        0}},
    {"diverging.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/diverging.dlista" suffix(,)
        0}},
    {"planar.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/planar.dlista" suffix(,)
        0}},
    {"ring.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/ring.dlista" suffix(,)
        0}},
    {"hybrid.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/hybrid.dlista" suffix(,)
        0}},
    {"plus.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/plus.dlista" suffix(,)
        0}},
    {"cui-dai.dlista", (const char *)(const unsigned char[]){
#embed "data/presets/cui-dai.dlista" suffix(,)
        0}},
    // Lessons after "rules" are optional. A numeric prefix is an alias.
    {"0-arrival.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/0-arrival.lesson" suffix(,)
        0}},
    {"problem.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/problem.lesson" suffix(,)
        0}},
    {"near-field.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/near-field.lesson" suffix(,)
        0}},
    {"3-grid.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/3-grid.lesson" suffix(,)
        0}},
    {"4-threshold.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/4-threshold.lesson" suffix(,)
        0}},
    {"algorithm.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/algorithm.lesson" suffix(,)
        0}},
    {"5-learning.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/5-learning.lesson" suffix(,)
        0}},
    {"6-steps.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/6-steps.lesson" suffix(,)
        0}},
    {"11-wins.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/11-wins.lesson" suffix(,)
        0}},
    {"rules.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/rules.lesson" suffix(,)
        0}},
    {"1-wavefront.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/1-wavefront.lesson" suffix(,)
        0}},
    {"2-plane.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/2-plane.lesson" suffix(,)
        0}},
    {"7-limits.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/7-limits.lesson" suffix(,)
        0}},
    {"8-arrays.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/8-arrays.lesson" suffix(,)
        0}},
    {"9-plus.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/9-plus.lesson" suffix(,)
        0}},
    {"10-subcarriers.lesson", (const char *)(const unsigned char[]){
#embed "data/lessons/10-subcarriers.lesson" suffix(,)
        0}},
    {},
};
// clang-format on
