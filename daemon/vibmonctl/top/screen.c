#include "top/screen.h"

#include <curses.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/param.h>

#include "output/format.h"
#include "output/message.h"
#include "segment/names.h"

#define ESCAPE_DELAY_MS 50
#define CONTROL_L 0x0c

static SCREEN *screen;
static bool has_keyboard;
static volatile sig_atomic_t must_quit;
static int cursor_row;
static int cursor_column;

static void note_signal(int number)
{
	(void)number;
	must_quit = 1;
}

static void catch_signals(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
	const struct sigaction action = { .sa_handler = note_signal };

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		sigaction(numbers[i], &action, NULL);
}

static void define_colours(void)
{
	if (!terminal.has_colour || start_color() == ERR || use_default_colors() == ERR)
		return;
	init_pair(STYLE_GOOD, COLOR_GREEN, -1);
	init_pair(STYLE_DOUBTFUL, COLOR_YELLOW, -1);
	init_pair(STYLE_BAD, COLOR_RED, -1);
	init_pair(STYLE_GRAPH, COLOR_CYAN, -1);
}

int screen_open(void)
{
	catch_signals();
	/* Either would hold the picture at one size when the window changes. */
	unsetenv("LINES");
	unsetenv("COLUMNS");

	/* ssh passes on kinds of terminal that the machine has no description of. */
	screen = newterm(NULL, stdout, stdin);
	if (!screen)
		screen = newterm("xterm", stdout, stdin);
	if (!screen)
		return fail("this kind of terminal is unknown; set TERM, or use `vibmonctl watch`");

	has_keyboard = isatty(STDIN_FILENO);
	cbreak();
	noecho();
	nodelay(stdscr, true);
	keypad(stdscr, true);
	set_escdelay(ESCAPE_DELAY_MS);
	typeahead(-1);
	curs_set(0);
	define_colours();
	return EXIT_SUCCESS;
}

void screen_close(void)
{
	endwin();
	delscreen(screen);
}

struct terminal_size screen_begin(void)
{
	erase();
	return (struct terminal_size){ COLS, LINES };
}

void screen_show(void)
{
	refresh();
}

void screen_row(int row)
{
	cursor_row = row;
	cursor_column = 0;
}

int screen_room(void)
{
	return MAX(0, COLS - cursor_column);
}

static attr_t attributes(enum style style)
{
	switch (style) {
	case STYLE_PLAIN:
		return A_NORMAL;
	case STYLE_HEADING:
		return A_BOLD;
	case STYLE_FAINT:
		return A_DIM;
	case STYLE_SELECTED:
		return A_REVERSE;
	default:
		return terminal.has_colour ? COLOR_PAIR(style) : A_NORMAL;
	}
}

void screen_put(int width, enum style style, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);

	CLEANUP(free_pointer) char *safe = format_printable(format, arguments);

	va_end(arguments);

	int field = width ? abs(width) : text_width(safe);
	int room = MIN(field, screen_room());

	/* Half a number would be another number. */
	if (width < 0 && (room < field || text_width(safe) > field))
		*safe = '\0';
	safe[text_fit(safe, room)] = '\0';

	int filling = room - text_width(safe);

	attrset(attributes(style));
	if (room > 0)
		mvprintw(cursor_row, cursor_column, "%*s%s%*s", width < 0 ? filling : 0, "", safe,
			 width < 0 ? 0 : filling, "");
	cursor_column += field;
}

void screen_put_flags(uint32_t flags)
{
	enum style style = style_of_flags(flags);

	for (bool is_first = true; flags; is_first = false) {
		const char *name = take_flag_name(&flags);

		if (!is_first && text_width(name) + (flags ? 4 : 2) > screen_room()) {
			screen_put(0, style, " +");
			return;
		}
		screen_put(0, style, "%s%s", is_first ? "" : ", ", name);
	}
}

static enum screen_key read_key(void)
{
	switch (has_keyboard ? getch() : ERR) {
	case KEY_UP:
	case 'k':
		return SCREEN_KEY_UP;
	case KEY_DOWN:
	case 'j':
		return SCREEN_KEY_DOWN;
	case KEY_PPAGE:
	case 'b':
		return SCREEN_KEY_PAGE_UP;
	case KEY_NPAGE:
	case ' ':
		return SCREEN_KEY_PAGE_DOWN;
	case 'q':
	case 'Q':
		return SCREEN_KEY_QUIT;
	case CONTROL_L:
		clearok(curscr, true);
		return SCREEN_KEY_NONE;
	default:
		return SCREEN_KEY_NONE;
	}
}

enum screen_key screen_wait(int timeout_ms)
{
	struct pollfd ends[] = {
		{ .fd = has_keyboard ? STDIN_FILENO : -1, .events = POLLIN },
		{ .fd = STDOUT_FILENO },
	};

	poll(ends, ARRAY_SIZE(ends), timeout_ms);
	if (must_quit || ((ends[0].revents | ends[1].revents) & (POLLHUP | POLLERR | POLLNVAL)))
		return SCREEN_KEY_QUIT;
	return read_key();
}
