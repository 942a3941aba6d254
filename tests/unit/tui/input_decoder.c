// Tests of the terminal input decoder.
#include "../test_support.h"

#include "dlista/tui/input_decoder.h"

static void describe_event(const Event *event, ShortString *actual)
{
    if (event->kind == EVENT_MOUSE)
        LABEL_APPEND(actual->text, "mouse%d@%d,%d ", (int)event->action, event->x, event->y);
    else if (event->kind == EVENT_KEY || event->kind == EVENT_PASTE)
        LABEL_APPEND(actual->text, "%s%s ", event->kind == EVENT_PASTE ? "+" : "", event->key);
}

TEST(test_input_decoder_accepts_common_escape_sequences)
{
    const char *const cases[][2] = {
        {"\033[H\033OH\033[1~\033[7~", "Home Home Home Home "},
        {"\033[F\033[4~\033[6~\033[1;5C", "End End PgDn Right "},
        {"\033[15~\033[[E\033[15;2~", "F5 F5 F5 "},
        {"\033", "Esc "},
        {"\033\033q", "Esc Esc q "},
        {"\033[99;7;1~\033OQ\033[?1;2cμ", "μ "},
        {"\033_Gi=31;OK\033\\\033[6;20;10tq", "q "},
        {"\033[<0;10;5M\033[<32;11;5M\033[<0;11;5m", "mouse0@9,4 mouse1@10,4 mouse2@10,4 "},
        {"\033[<65;1;1M\033[M !\"", "mouse4@0,0 mouse0@0,1 "},
        {"\033[200~q\033[Aé\033[201~q", "+q +é q "},
        {"\xC3q\xFF", "q "},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Decoder decoder = {0};
        ShortString actual = {""};
        Event events[2];
        for (const char *cursor = cases[i][0]; *cursor; cursor++)
            for (int e = 0, count = decoder_feed_byte(&decoder, *cursor, events); e < count; e++)
                describe_event(&events[e], &actual);
        events[0] = decoder_flush_input(&decoder);
        describe_event(&events[0], &actual);
        assert_string_equal(actual.text, cases[i][1]);
    }
}

TEST(test_input_decoder_uses_short_timeout_for_lone_escape)
{
    Decoder decoder = {0};
    Event events[2];
    assert_true(isinf(decoder_get_timeout(&decoder)));
    decoder_feed_byte(&decoder, '\033', events);
    assert_true(decoder_get_timeout(&decoder) < 0.05);
}

TEST(test_input_decoder_emits_no_key_for_split_reply)
{
    Decoder decoder = {.reply_pending = true};
    Event events[2];
    decoder_feed_byte(&decoder, '\033', events);
    decoder_flush_input(&decoder);
    for (const char *cursor = "[?62;4"; *cursor; cursor++)
        assert_int_equal(decoder_feed_byte(&decoder, *cursor, events), 0);
    assert_int_equal(decoder_feed_byte(&decoder, 'c', events), 1);
    assert_true(events[0].kind == EVENT_ATTRIBUTES && events[0].x == 1);

    decoder_feed_byte(&decoder, '\033', events);
    decoder_flush_input(&decoder);
    assert_int_equal(decoder_feed_byte(&decoder, 'O', events), 1);
    assert_string_equal(events[0].key, "O");
}

TEST(test_input_decoder_parses_version_split_after_escape)
{
    Decoder decoder = {.reply_pending = true, .first_reply = true};
    Event events[2];
    decoder_feed_byte(&decoder, '\033', events);
    decoder_flush_input(&decoder);
    for (const char *cursor = "P>|iTerm2 3.6.10beta1\033"; *cursor; cursor++)
        assert_int_equal(decoder_feed_byte(&decoder, *cursor, events), 0);
    assert_int_equal(decoder_feed_byte(&decoder, '\\', events), 1);
    assert_true(events[0].kind == EVENT_ITERM2 && events[0].x == 30610);
}
