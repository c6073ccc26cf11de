/* Opening, following the daemon through restarts and reloads, and waiting. */
#include "client.h"

#include <stdio.h>

#include "base/name.h"
#include "segment/futex.h"

/* A killed daemon wakes nobody, so sleepers look this often for its successor. */
#define LOOK_AGAIN_NS (200 * NS_PER_MS)

static void free_retired(struct vibmon *client)
{
	while (client->retired) {
		struct view *view = client->retired;

		client->retired = view->next_retired;
		view_free(view);
	}
}

static int attach_newest(struct vibmon *client)
{
	struct view *old = client->view;
	struct view *view = NULL;

	if (old && view_is_current(old, client->path))
		return 0;

	int result = view_open(client->path, &view);

	if (result == 0)
		result = handles_bind(client, view);
	if (result < 0) {
		view_free(view);
		return result;
	}

	client->view = view;
	client->seen_wake = atomic_load(view_word(view, SEGMENT_WAKE_OFFSET));
	if (old) {
		client->unseen_view = true;
		old->next_retired = client->retired;
		client->retired = old;
	}
	return 1;
}

int vibmon_refresh(struct vibmon *client)
{
	pthread_mutex_lock(&client->attach_lock);

	int result = attach_newest(client);

	if (client->retired && client->readers == 0)
		free_retired(client);
	pthread_mutex_unlock(&client->attach_lock);
	return result;
}

int vibmon_open(const char *instance, struct vibmon **ret)
{
	if (!instance) {
		instance = secure_getenv("VIBMON_INSTANCE");
		if (!instance || !*instance)
			instance = DEFAULT_INSTANCE;
	}
	if (!is_name(instance))
		return -EINVAL;

	struct vibmon *client = calloc(1, sizeof(*client));

	if (!client)
		return -ENOMEM;
	pthread_mutex_init(&client->attach_lock, NULL);
	pthread_mutex_init(&client->command_lock, NULL);
	client->command_fd = -1;
	snprintf(client->path, sizeof(client->path), SEGMENT_FOLDER "/%s", instance);

	int result = vibmon_refresh(client);

	if (result < 0) {
		vibmon_close(client);
		return result;
	}
	*ret = client;
	return 0;
}

void vibmon_close(struct vibmon *client)
{
	if (!client)
		return;
	close_descriptor(&client->command_fd);
	free_retired(client);
	view_free(client->view);
	handles_free(client);
	pthread_mutex_destroy(&client->attach_lock);
	pthread_mutex_destroy(&client->command_lock);
	free(client);
}

int client_wait(struct vibmon *client, wait_probe probe, void *userdata, int timeout_ms)
{
	int64_t deadline_ns = timeout_ms < 0 ? INT64_MAX : monotonic_ns() + timeout_ms * NS_PER_MS;

	for (;;) {
		struct sleep sleep = {};
		int result = probe(userdata, &sleep);

		if (result != -EAGAIN && result != -ENXIO)
			return result;
		if (vibmon_refresh(client) > 0)
			continue;
		if (result == -ENXIO)
			return result;

		int64_t left_ns = deadline_ns - monotonic_ns();

		if (left_ns <= 0)
			return -ETIMEDOUT;
		/* Only the kernel reads the word, so another thread may unmap it meanwhile. */
		result = futex_wait(sleep.word, sleep.value,
				    left_ns < LOOK_AGAIN_NS ? left_ns : LOOK_AGAIN_NS);
		if (result < 0)
			return result;
	}
}

static int probe_any_group(void *userdata, struct sleep *sleep)
{
	struct vibmon *client = userdata;

	client_enter(client);
	sleep->word = view_word(client->view, SEGMENT_WAKE_OFFSET);
	sleep->value = atomic_load(sleep->word);
	client_leave(client);

	bool has_frame = atomic_exchange(&client->seen_wake, sleep->value) != sleep->value;
	bool has_view = atomic_exchange(&client->unseen_view, false);

	return has_frame || has_view ? 0 : -EAGAIN;
}

int vibmon_wait(struct vibmon *client, int timeout_ms)
{
	return client_wait(client, probe_any_group, client, timeout_ms);
}
