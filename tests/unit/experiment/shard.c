// Tests of the shard parser.
#include "../test_support.h"

#include "dlista/experiment/shard.h"

TEST(test_shard_rejects_a_method_name_that_exceeds_its_buffer)
{
    char text[] = "dlista-shard 5\nshard 1/2\n"
                  "added a23456789b123456789c123456789d123456789e12345678\nsums\n";
    Shard shard = {0};
    Error error;
    assert_false(shard_parse_text(&shard, text, &error));
    assert_contains(error.text, "e12345678' exceeds 47 bytes");
    shard_destroy(&shard);
}
