// Commands that open and close overlays and switch display modes.
#include "command_handlers.h"

static bool open_overlay(const CommandContext *context, OverlayKind kind)
{
    Overlay *overlay = &context->session->overlay;
    overlay->kind = kind;
    overlay->position = overlay->tail_length = 0;
    overlay->line[0] = '\0';
    return true;
}

bool handle_help_command(const CommandContext *context)
{
    return open_overlay(context, OVERLAY_HELP);
}

bool handle_prompt_command(const CommandContext *context)
{
    return open_overlay(context, OVERLAY_PROMPT);
}

bool handle_menu_command(const CommandContext *context)
{
    return open_overlay(context, OVERLAY_MENU);
}

// Cancels the tuner, or closes the inspector, zoom, maximized pane or view. Never ends a lesson,
// presenter mode or the program, because presentation remotes send Esc.
bool handle_close_command(const CommandContext *context)
{
    AppState *app = context->app;
    if (app->run_manager.tuner)
        run_manager_set_tuner(&app->run_manager, nullptr, &app->settings.experiment);
    else if (app->focus.atom != NONE)
        app->focus.atom = NONE;
    else if (app->focus.path != NONE)
        app->focus.path = NONE;
    else if (app->focus.curve_zoom > 0)
        app->focus.curve_zoom = 0;
    else if (app->settings.display.maximises_focused_pane)
        app->settings.display.maximises_focused_pane = false;
    else if (!context->session->lesson.text && !app->settings.display.presenter_mode &&
             app->settings.display.view != VIEW_MAIN)
        return change_setting(context, setting_find("view"), "main");
    return true;
}

bool handle_show_command(const CommandContext *context)
{
    const bool starting = !context->app->settings.display.presenter_mode;
    context->app->settings.display.presenter_mode = true;
    return starting || handle_toggle_command(context);
}

bool handle_quit_command(const CommandContext *context)
{
    context->session->quit = true;
    return true;
}

bool handle_pixels_command(const CommandContext *context)
{
    Session *session = context->session;
    GraphicsProtocol *graphics = &context->app->settings.display.graphics;
    if (session->pixel_protocol == GRAPHICS_AUTO)
        return FAIL(context->error,
                    "the terminal reports no graphics protocol; select a protocol with "
                    ":graphics kitty or :graphics sixel");
    *graphics = *graphics == GRAPHICS_CELLS ? session->pixel_protocol : GRAPHICS_CELLS;
    return true;
}
