/* Loading and saving real files. A save is told by the count of starts in it. */
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "samples.h"
#include "state/files.h"

static char folder[32];
static int folder_fd;
static char message[STATE_MESSAGE_SIZE];
static struct state *state;

static int save(uint64_t starts)
{
	state_operating_data(state)->starts = starts;

	struct writer file = encoded(state);
	int result = state_write(folder, file.bytes, file.size, message);

	free(file.bytes);
	return result;
}

static uint64_t load(void)
{
	state_free(state);
	ck_assert_int_eq(state_load(folder, &state, message), 0);
	return state_operating_data(state)->starts;
}

static void save_twice(void)
{
	strcpy(folder, "/tmp/vibmon-state-XXXXXX");
	ck_assert_ptr_nonnull(mkdtemp(folder));
	folder_fd = open(folder, O_RDONLY | O_DIRECTORY);
	state = NULL;
	ck_assert_uint_eq(load(), 0);
	ck_assert_str_eq(message, "");
	ck_assert_int_eq(save(1), 0);
	ck_assert_int_eq(save(2), 0);
	ck_assert_str_eq(message, "");
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
	(void)status;
	(void)type;
	(void)place;
	return remove(path);
}

static void remove_folder(void)
{
	state_free(state);
	close(folder_fd);
	nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static void plant(const char *name, const void *bytes, size_t size)
{
	ck_assert_int_eq(file_write(folder_fd, name, bytes, size), 0);
}

static void assert_holds(const char *name, const void *expected, size_t expected_size)
{
	CLEANUP(free_pointer) void *bytes = NULL;
	size_t size = 0;

	ck_assert_int_eq(file_read(folder_fd, name, 4096, &bytes, &size), 0);
	ck_assert_uint_eq(size, expected_size);
	ck_assert_mem_eq(bytes, expected, size);
}

static void assert_told(const char *text)
{
	ck_assert_msg(strstr(message, folder) && strstr(message, text), "told \"%s\"", message);
}

START_TEST(the_newest_save_is_loaded_and_half_a_save_is_ignored)
{
	plant("state.new", "VIBST", 5);
	ck_assert_uint_eq(load(), 2);
	ck_assert_str_eq(message, "");
	ck_assert_int_eq(save(3), 0);
	ck_assert_uint_eq(load(), 3);
}

START_TEST(a_save_cut_off_between_its_renames_is_finished)
{
	ck_assert_int_eq(renameat(folder_fd, "state", folder_fd, "state.new"), 0);
	ck_assert_uint_eq(load(), 2);
	ck_assert_str_eq(message, "");

	plant("state.new", "VIBST", 5);
	ck_assert_uint_eq(load(), 2);
}

START_TEST(each_damaged_file_is_kept_and_the_last_good_one_used)
{
	plant("state", "first", 5);
	ck_assert_uint_eq(load(), 1);
	assert_told("(damaged) and is kept as state.damaged-1; using state.previous");

	ck_assert_int_eq(save(3), 0);
	plant("state", "", 0);
	ck_assert_uint_eq(load(), 1);
	assert_holds("state.damaged-1", "first", 5);
	assert_holds("state.damaged-2", "", 0);
}

START_TEST(with_no_good_file_it_starts_afresh_and_says_so)
{
	plant("state", "one", 3);
	plant("state.previous", "two", 3);
	ck_assert_uint_eq(load(), 0);
	assert_told("state.damaged-2; statistics start afresh");
	assert_holds("state.damaged-2", "two", 3);
}

START_TEST(damage_while_running_does_not_displace_the_good_file)
{
	plant("state", "rot", 3);
	ck_assert_int_eq(save(3), 0);
	assert_told("state.damaged-1");
	assert_holds("state.damaged-1", "rot", 3);

	ck_assert_int_eq(unlinkat(folder_fd, "state", 0), 0);
	ck_assert_uint_eq(load(), 1);
	assert_told("state is missing; using state.previous");
}

START_TEST(a_newer_version_is_never_overwritten)
{
	struct writer newer = encoded(state);
	bool seen_at_start = _i;

	newer.bytes[VERSION_OFFSET]++;
	mend_checksum(&newer);
	plant("state", newer.bytes, newer.size);
	if (seen_at_start)
		ck_assert_uint_eq(load(), 1);
	else
		ck_assert_int_eq(save(3), 0);
	assert_told("(from a newer vibmon) and is kept as state.newer-1");

	for (uint64_t starts = 4; starts < 7; starts++)
		ck_assert_int_eq(save(starts), 0);
	assert_holds("state.newer-1", newer.bytes, newer.size);
	free(newer.bytes);
}

START_TEST(a_file_that_was_out_of_reach_at_the_start_is_not_overwritten)
{
	struct writer years_of_data = encoded(state);

	state_free(state);
	state = empty_state();
	ck_assert_int_eq(save(1), 0);
	assert_told("state.other-1");
	ck_assert_int_eq(save(2), 0);
	assert_holds("state.other-1", years_of_data.bytes, years_of_data.size);
	free(years_of_data.bytes);
}

START_TEST(a_fifo_in_place_of_the_file_hangs_nothing)
{
	ck_assert_int_eq(unlinkat(folder_fd, "state", 0), 0);
	ck_assert_int_eq(mkfifoat(folder_fd, "state", 0600), 0);
	ck_assert_uint_eq(load(), 1);
	assert_told("state.damaged-1");
}

START_TEST(a_write_that_fails_halfway_leaves_the_last_save)
{
	struct writer file = encoded(state);
	struct rlimit usual;

	ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &usual), 0);
	signal(SIGXFSZ, SIG_IGN);

	/* Check writes to a file at every assertion, so there is none under the limit. */
	setrlimit(RLIMIT_FSIZE, &(struct rlimit){ file.size / 2, usual.rlim_max });
	int result = state_write(folder, file.bytes, file.size, message);
	setrlimit(RLIMIT_FSIZE, &usual);

	ck_assert_int_eq(result, -EFBIG);
	assert_told("cannot save the state: File too large");
	ck_assert_int_eq(faccessat(folder_fd, "state.new", F_OK, 0), -1);
	ck_assert_uint_eq(load(), 2);
	ck_assert_str_eq(message, "");
	free(file.bytes);
}

START_TEST(a_directory_that_was_removed_is_made_again)
{
	ck_assert_int_eq(nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
	ck_assert_int_eq(save(3), 0);
	ck_assert_uint_eq(load(), 3);
}

Suite *test_suite(void)
{
	Suite *suite = suite_create("state directory");
	TCase *tests = tcase_create("directory");

	tcase_add_checked_fixture(tests, save_twice, remove_folder);
	tcase_add_test(tests, the_newest_save_is_loaded_and_half_a_save_is_ignored);
	tcase_add_test(tests, a_save_cut_off_between_its_renames_is_finished);
	tcase_add_test(tests, each_damaged_file_is_kept_and_the_last_good_one_used);
	tcase_add_test(tests, with_no_good_file_it_starts_afresh_and_says_so);
	tcase_add_test(tests, damage_while_running_does_not_displace_the_good_file);
	tcase_add_loop_test(tests, a_newer_version_is_never_overwritten, 0, 2);
	tcase_add_test(tests, a_file_that_was_out_of_reach_at_the_start_is_not_overwritten);
	tcase_add_test(tests, a_fifo_in_place_of_the_file_hangs_nothing);
	tcase_add_test(tests, a_write_that_fails_halfway_leaves_the_last_save);
	tcase_add_test(tests, a_directory_that_was_removed_is_made_again);
	suite_add_tcase(suite, tests);
	return suite;
}
