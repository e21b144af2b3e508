// Lines of plain numbers, read quickly. Whatever is not plain is left to the Python reader, which
// has the rules and the messages.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "bindings.hpp"

namespace {

constexpr double kPowers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                              1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                              1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Reads the number at `at` and moves past it. The text ends with a null.
bool read_number(const char*& at, char decimal, double& value) {
  const char* const first = at;
  const bool negative = *at == '-';
  if (negative || *at == '+') ++at;
  std::uint64_t mantissa = 0;  // May wrap, but is then not used.
  std::ptrdiff_t digits = 0, power = 0;
  for (; is_digit(*at); ++at, ++digits) mantissa = 10 * mantissa + unsigned(*at - '0');
  if (*at == decimal && (decimal == '.' || is_digit(at[1]))) {
    for (++at; is_digit(*at); ++at, ++digits, --power)
      mantissa = 10 * mantissa + unsigned(*at - '0');
  }
  if (digits == 0 || digits > 40) return false;
  if (*at == 'e' || *at == 'E' || *at == 'd' || *at == 'D') {
    const int sign = *++at == '-' ? -1 : 1;
    if (*at == '-' || *at == '+') ++at;
    int exponent = 0, length = 0;
    for (; is_digit(*at) && length < 4; ++at, ++length) exponent = 10 * exponent + (*at - '0');
    if (length == 0) return false;
    power += sign * exponent;
  }
  if (digits <= 19 && mantissa < (std::uint64_t{1} << 53) && power >= -22 && power <= 22) {
    // Both factors are exact, so the one rounding is correct (Clinger, 1990).
    value = power < 0 ? double(mantissa) / kPowers[-power] : double(mantissa) * kPowers[power];
    if (negative) value = -value;
    return true;
  }
  std::string plain(first, at);
  for (char& c : plain) c = c == decimal ? '.' : c == 'd' || c == 'D' ? 'e' : c;
  value = PyOS_string_to_double(plain.c_str(), nullptr, nullptr);
  return std::isfinite(value);
}

// Whether a number that fills its fixed-width field starts at `at`.
bool runs_on(const char* at) {
  if (*at != '-' || !is_digit(at[-1])) return false;
  int digits = 0;
  while (digits < 10 && is_digit(at[digits + 1])) ++digits;
  return digits < 10 && at[digits + 1] == '.';
}

// Appends a line's numbers, which follow `margin` empty cells. Empty cells may also end it.
bool read_line(const char* at, const char* end, char separator, char decimal, std::size_t margin,
               std::vector<double>& values) {
  const bool blanks = separator == ' ';
  const auto skip = [&] {
    while (*at == ' ' || (*at == '\t' && separator != '\t')) ++at;
  };
  bool ended = false;
  for (std::size_t cell = 0;; ++cell) {
    skip();
    if (at == end) return true;
    if (*at == separator) {  // Tabs that only align columns vary in number.
      ended = cell >= margin && separator != '\t';
      ++at;
      continue;
    }
    if (ended || (cell < margin && !blanks && separator != '\t')) return false;
    const bool quoted = *at == '"';
    at += quoted;
    double value;
    if ((separator == decimal && !quoted) || !read_number(at, decimal, value)) return false;
    if (quoted && *at++ != '"') return false;
    values.push_back(value);
    if (blanks) {
      if (at != end && *at != ' ' && *at != '\t' && !runs_on(at)) return false;
    } else {
      skip();
      if (at != end && *at++ != separator) return false;
    }
  }
}

py::tuple number_rows(const py::list& lines, std::size_t start, std::size_t stop, char separator,
                      char decimal, std::size_t margin, std::size_t width) {
  if (separator == '\0' || decimal == '\0') throw py::value_error("A mark cannot be null.");
  std::vector<double> values, places;
  for (stop = std::min(stop, lines.size()); start < stop; ++start) {
    Py_ssize_t size = 0;
    const char* text = PyUnicode_AsUTF8AndSize(PyList_GET_ITEM(lines.ptr(), start), &size);
    if (text == nullptr) throw py::error_already_set();
    const std::size_t before = values.size();
    const bool plain = read_line(text, text + size, separator, decimal, margin, values);
    const std::size_t found = values.size() - before;
    if (!plain || (found != 0 && found != width)) {
      values.resize(before);
      break;
    }
    if (found != 0) places.push_back(double(start + 1));
  }
  const auto bytes = [](const std::vector<double>& numbers) {
    return py::bytes(reinterpret_cast<const char*>(numbers.data()),
                     sizeof(double) * numbers.size());
  };
  return py::make_tuple(bytes(values), bytes(places), start);
}

}  // namespace

void bind_numbers(py::module_& module) {
  module.def("number_rows", &number_rows, "lines"_a, "start"_a, "stop"_a, "separator"_a,
             "decimal"_a, "margin"_a, "width"_a);
}
