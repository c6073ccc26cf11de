#include <errno.h>
#include <math.h>
#include <sndfile.h>
#include <string.h>

#include "recording/format.h"

int recording_write_wav(const char *path, const float *samples_g, size_t count, size_t column_count,
			double rate_hz, char error[RECORDING_ERROR_SIZE])
{
	SF_INFO info = {
		.samplerate = (int)lround(rate_hz),
		.channels = (int)column_count,
		.format = SF_FORMAT_WAV | SF_FORMAT_FLOAT,
	};
	SNDFILE *handle = sf_open(path, SFM_WRITE, &info);
	int cause = errno;
	int result = 0;

	if (!handle)
		return recording_fail(error, -EIO, "cannot write it (%s); choose another place",
				      sf_error(NULL) == SF_ERR_SYSTEM ? strerror(cause)
								      : sf_strerror(NULL));
	if (sf_writef_float(handle, samples_g, (sf_count_t)count) != (sf_count_t)count)
		result = recording_fail(error, -EIO, "cannot write all of it (%s); make room",
					sf_strerror(handle));

	int closed = sf_close(handle);

	if (result == 0 && closed != SF_ERR_NO_ERROR)
		result = recording_fail(error, -EIO, "cannot finish it (%s); make room",
					sf_error_number(closed));
	return result;
}
