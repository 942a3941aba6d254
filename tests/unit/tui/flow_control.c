// Tests of the flow-control window.
#include "../test_support.h"

#include "../../../src/tui/flow_control.h"
#include "dlista/util/platform.h"

static size_t simulate_reply(TerminalFlowControl *flow, double seconds)
{
    flow->pending_count = 1;
    flow->query_time = clock_get_seconds() - seconds;
    flow_control_handle_event(flow, &(Event){.kind = EVENT_ATTRIBUTES});
    return flow->window;
}

TEST(test_flow_control_window_shrinks_only_with_queueing_delay)
{
    TerminalFlowControl flow = {.min_round_trip = INFINITY, .window = 9254, .window_filled = true};
    assert_int_equal(simulate_reply(&flow, 700), 18508); // high latency, but no queueing delay
    assert_int_equal(simulate_reply(&flow, 300), 37016);
    assert_int_equal(simulate_reply(&flow, 700), 9254);
    flow.window_filled = false;
    assert_int_equal(simulate_reply(&flow, 700), 9254);
    flow.window_filled = true;
    assert_int_equal(simulate_reply(&flow, 700), 2313);
    assert_int_equal(simulate_reply(&flow, 700), 2048);
}
