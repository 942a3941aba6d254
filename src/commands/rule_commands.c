// Commands that select and edit the update rules, and keep them as a variant.
#include "command_handlers.h"

#include "dlista/settings/variants.h"

[[nodiscard]] static bool select_rule_by_name(const CommandContext *context)
{
    const Setting *setting = setting_find(context->arguments);
    if (!setting || setting_get_rule(setting) == RULE_COUNT)
        return FAIL_USAGE(context->error,
                          "RULE must be alpha, mu, delta, beta, threshold or atom-update, not '%s'",
                          context->arguments);
    context->app->focus.rule = setting_get_rule(setting);
    return true;
}

bool handle_rule_command(const CommandContext *context)
{
    static const RuleId listing_order[RULE_COUNT] = {RULE_MU,        RULE_BETA,  RULE_ALPHA,
                                                     RULE_THRESHOLD, RULE_DELTA, RULE_ATOM_UPDATE};
    const int direction =
        string_equals(context->arguments, "next") - string_equals(context->arguments, "previous");
    int index = 0;
    while (listing_order[index] != context->app->focus.rule)
        index++;
    context->app->focus.rule = listing_order[wrap_int(index + direction, RULE_COUNT)];
    return direction != 0 || select_rule_by_name(context);
}

bool handle_edit_command(const CommandContext *context)
{
    const AppState *app = context->app;
    if (context->arguments[0] && !select_rule_by_name(context))
        return false;
    const RuleId rule = app->focus.rule;
    const Experiment experiment = app_get_edited_experiment(app);
    Overlay *overlay = &context->session->overlay;
    overlay->kind = OVERLAY_PROMPT;
    overlay->position = overlay->tail_length = 0;
    LABEL_FORMAT(
        overlay->line, "%s %s", rule_get_name(rule),
        schedule_format_rule(&experiment.schedule, rule, app->playback.iteration + 1).text);
    message_set_info(&context->session->message, "%s", rule_get_description(rule));
    return true;
}

bool handle_keep_command(const CommandContext *context)
{
    const Method *method = app_get_focused_method(context->app);
    const char *name = string_strip_quotes(context->arguments);
    if (!variant_define_from_method(&context->app->settings.experiment, name, method,
                                    context->error))
        return false;
    message_set_info(&context->session->message,
                     "kept as %s; further changes to %s leave it unchanged", name,
                     method->short_title);
    return true;
}
