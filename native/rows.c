/* Rows of integers to text and back, for the engines' facts and results. */
#include <string.h>

#include "internal.h"

enum { LONGEST_INTEGER = sizeof "-2147483648" - 1 };

static bool fills_rows(size_t count, const ruler_layout *layout) {
    return layout->width > 0 && count % layout->width == 0;
}

/* Adds `count * each` to a total, unless that overflows. */
static bool reserve(size_t *total, size_t count, size_t each) {
    if (count && each > (SIZE_MAX - *total) / count) return false;
    *total += count * each;
    return true;
}

ruler_status ruler_format_room(size_t count, const ruler_layout *layout, size_t *room) {
    if (!fills_rows(count, layout)) return RULER_BAD_WIDTH;
    size_t rows = count / layout->width;
    *room = 0;
    bool fits = reserve(room, count, LONGEST_INTEGER) && reserve(room, rows, layout->prefix.length) &&
                reserve(room, count - rows, layout->separator.length) &&
                reserve(room, rows, layout->suffix.length);
    return fits ? RULER_OK : RULER_OVERFLOW;
}

static char *write_text(char *end, ruler_text text) {
    if (text.length) memcpy(end, text.bytes, text.length);
    return end + text.length;
}

static char *write_integer(char *end, int32_t value) {
    char digits[LONGEST_INTEGER];
    size_t count = 0;
    uint32_t rest = value < 0 ? 0u - (uint32_t)value : (uint32_t)value;
    do digits[count++] = (char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0) *end++ = '-';
    while (count) *end++ = digits[--count];
    return end;
}

ruler_status ruler_format_rows(const int32_t *values, size_t count, const ruler_layout *layout,
                               char *text, size_t *length) {
    if (!fills_rows(count, layout)) return RULER_BAD_WIDTH;
    char *end = text;
    for (size_t start = 0; start < count; start += layout->width) {
        for (size_t column = 0; column < layout->width; column++) {
            end = write_text(end, column ? layout->separator : layout->prefix);
            end = write_integer(end, values[start + column]);
        }
        end = write_text(end, layout->suffix);
    }
    *length = (size_t)(end - text);
    return RULER_OK;
}

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

ruler_status ruler_parse_integers(const char *text, size_t length, int32_t *values, size_t *count) {
    *count = 0;
    for (size_t at = 0; at < length; at++) {
        if (!is_digit(text[at])) continue;
        bool negative = at > 0 && text[at - 1] == '-';
        int64_t magnitude = 0;
        for (; at < length && is_digit(text[at]); at++) {
            magnitude = 10 * magnitude + (text[at] - '0');
            if (magnitude > (int64_t)INT32_MAX + negative) return RULER_OVERFLOW;
        }
        values[(*count)++] = (int32_t)(negative ? -magnitude : magnitude);
    }
    return RULER_OK;
}
