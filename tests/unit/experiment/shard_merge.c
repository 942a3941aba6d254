// Tests of the shard merger.
#include "../test_support.h"

#include "dlista/experiment/shard_merge.h"

#include <stdlib.h>

// The count decides whether dlista merge reports an interrupted shard.
TEST(test_shard_merge_counts_completed_scenes)
{
    constexpr int SHARD_COUNT = 3;
    constexpr int SCENES_PER_SHARD = 2 * 4;
    Error error;
    Merger merger = {0};
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "methods ls; vary snr; values 3,17; trials 12");
    for (int index = 1; index <= SHARD_COUNT; index++) {
        char *text = nullptr;
        size_t size = 0;
        FILE *stream = open_memstream(&text, &size);
        Sweep *sweep =
            sweep_create(&app->settings.experiment, (IntPair){index, SHARD_COUNT}, 1, &error);
        task_run(&sweep->batch.task);
        shard_write_sweep(sweep, &app->run_manager.source, stream);
        fclose(stream);
        assert_true(merger_add_shard(&merger, text, &error));
        assert_int_equal(merger.set_count, 1);
        assert_int_equal(merger.sets[0].completed_count, index * SCENES_PER_SHARD);
        assert_int_equal(merger.sweep->completed_count, index * SCENES_PER_SHARD);
        task_unref(&sweep->batch.task);
        free(text);
    }
    assert_int_equal(merger.sweep->scene_count, SHARD_COUNT * SCENES_PER_SHARD);
    merger_destroy(&merger);
    destroy_app(app);
}
