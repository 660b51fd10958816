// PySPH keeps its arrays in pickled dictionaries. A pickle is a program for a stack machine, and
// Python's runs whatever it names. This one only notes each call as data, and NumPy's arrays are
// then recognised by the form of their notes.

#include <fmt/format.h>

#include <map>

#include "io/particles/datasets/datasets.hpp"

namespace sphbench {
namespace {

// PySPH takes some thousands for a set, whatever its size: an array's data is one value.
constexpr std::size_t max_pickle_steps = 1'000'000;
constexpr std::size_t max_pickle_depth = 16, max_key_bytes = 256;

struct Pickled {
  enum class Kind { other, number, text, items, call };
  Kind kind = Kind::other;
  double number = 0;
  /// A global's name is text too.
  std::string_view text{};
  /// A dictionary's keys and values take turns.
  std::vector<std::size_t> items{};
  bool has_keys = false;
  /// Of a call. Value 0 stands for nothing.
  std::size_t callee = 0, arguments = 0, state = 0;
};

class Unpickler {
 public:
  explicit Unpickler(Cursor& in) : in_(in), values_(1) {}

  /// Returns the values, and the place of the outermost.
  std::pair<std::vector<Pickled>, std::size_t> run() {
    for (std::size_t steps = 0; steps < max_pickle_steps; ++steps) {
      const char code = in_.take(1)[0];
      if (code == '.') {
        const std::size_t root = pop();
        return {std::move(values_), root};
      }
      if (!push_constant(code) && !gather(code) && !manage(code)) {
        in_.fail(
            "the pickle is damaged or of a kind that we do not read; save plain arrays with "
            "numpy.savez");
      }
    }
    in_.fail("the pickle holds too many objects; save plain arrays with numpy.savez");
  }

 private:
  using Kind = Pickled::Kind;

  std::size_t size(std::size_t bytes) { return in_.count({NumberType::Kind::natural, bytes}); }
  bool push(Pickled value) {
    stack_.push_back(values_.size());
    values_.push_back(std::move(value));
    return true;
  }
  bool push_number(double number) { return push({Kind::number, number}); }
  bool push_text(std::string_view text) { return push({Kind::text, 0, text}); }
  std::vector<std::size_t> pop(std::size_t count) {
    if (count > stack_.size()) in_.fail("the pickle is damaged");
    std::vector<std::size_t> taken(stack_.end() - static_cast<std::ptrdiff_t>(count), stack_.end());
    stack_.resize(stack_.size() - count);
    return taken;
  }
  std::size_t pop() { return pop(1)[0]; }
  std::size_t top() { return stack_.emplace_back(pop()); }
  std::vector<std::size_t> pop_to_mark() {
    if (marks_.empty() || marks_.back() > stack_.size()) in_.fail("the pickle is damaged");
    const std::size_t count = stack_.size() - marks_.back();
    marks_.pop_back();
    return pop(count);
  }
  bool extend(const std::vector<std::size_t>& items, bool has_keys) {
    Pickled& whole = values_[top()];
    whole.items.insert(whole.items.end(), items.begin(), items.end());
    whole.has_keys = has_keys;
    return true;
  }

  // The codes are those of protocols 2 to 4, as Python's pickletools lists them.
  bool push_constant(char code) {
    switch (code) {
      case 'N':
        return push({});
      case '\x88':
        return push_number(1);
      case '\x89':
        return push_number(0);
      case 'K':
        return push_number(static_cast<double>(size(1)));
      case 'M':
        return push_number(static_cast<double>(size(2)));
      case 'J':
        return push_number(in_.number({NumberType::Kind::integer, 4}));
      case 'G':
        return push_number(
            NumberType{NumberType::Kind::real, 8}.decode(in_.take(8).data(), std::endian::big));
      case '\x8A': {
        const std::string_view digits = in_.take(size(1));
        if (digits.size() > 8) return push({});
        return push_number(NumberType{NumberType::Kind::integer, digits.size()}.decode(
            digits.data(), std::endian::little));
      }
      case 'U':
      case 'C':
      case '\x8C':
        return push_text(in_.take(size(1)));
      case 'T':
      case 'B':
      case 'X':
        return push_text(in_.take(size(4)));
      case '\x8D':
      case '\x8E':
        return push_text(in_.take(size(8)));
      case 'c':
        in_.line();
        return push_text(in_.line());
      default:
        return false;
    }
  }

  bool gather(char code) {
    switch (code) {
      case '}':
      case ']':
      case ')':
      case '\x8F':
        return push({Kind::items});
      case '\x85':
      case '\x86':
      case '\x87':
        return push({Kind::items, 0, {}, pop(static_cast<std::size_t>(code - '\x84'))});
      case 't':
      case '\x91':
        return push({Kind::items, 0, {}, pop_to_mark()});
      case 'a':
        return extend(pop(1), false);
      case 'e':
      case '\x90':
        return extend(pop_to_mark(), false);
      case 's':
        return extend(pop(2), true);
      case 'u':
        return extend(pop_to_mark(), true);
      case '\x93':
        return push_text(values_[pop(2)[1]].text);
      case 'R':
      case '\x81': {
        const std::vector<std::size_t> parts = pop(2);
        return push({Kind::call, 0, {}, {}, false, parts[0], parts[1]});
      }
      case 'b': {
        const std::size_t state = pop();
        values_[top()].state = state;
        return true;
      }
      default:
        return false;
    }
  }

  bool manage(char code) {
    if (code == '\x80' || code == '\x95') {
      in_.take(code == '\x80' ? 1 : 8);  // The protocol, or a frame's length.
    } else if (code == '(') {
      marks_.push_back(stack_.size());
    } else if (code == 'q' || code == 'r' || code == '\x94') {
      const std::size_t key = code == '\x94' ? memo_.size() : size(code == 'q' ? 1 : 4);
      memo_[key] = top();
    } else if (code == 'h' || code == 'j') {
      const auto found = memo_.find(size(code == 'h' ? 1 : 4));
      if (found == memo_.end()) in_.fail("the pickle is damaged");
      stack_.push_back(found->second);
    } else {
      return false;
    }
    return true;
  }

  Cursor& in_;
  std::vector<Pickled> values_;
  std::vector<std::size_t> stack_, marks_;
  std::map<std::size_t, std::size_t> memo_;
};

class ArrayFinder {
 public:
  ArrayFinder(const std::vector<Pickled>& values, const SharedBytes& owner, const Cursor& in)
      : values_(values), owner_(owner), in_(in) {}

  void search(const Pickled& value, const std::string& path, std::size_t depth) {
    // Values may hold themselves.
    if (depth > max_pickle_depth || ++visits_ > max_pickle_steps / 10) {
      in_.fail("the pickle is nested too deeply, or holds too many objects");
    }
    for (std::size_t k = 0; value.has_keys && k + 1 < value.items.size(); k += 2) {
      const Pickled& key = item(value, k);
      const std::string name = key.kind == Pickled::Kind::number
                                   ? fmt::format("{}", key.number)
                                   : std::string(key.text.substr(0, max_key_bytes));
      search(item(value, k + 1), fmt::format("{}/{}", path, name), depth + 1);
    }
    if (value.kind != Pickled::Kind::call || values_[value.callee].text != "_reconstruct") return;
    // An array's state: version, shape, type, Fortran order, data.
    const Pickled& state = values_[value.state];
    const Pickled& data = item(state, 4);
    if (data.kind != Pickled::Kind::items) return add_array(state, path);
    if (data.items.size() == 1) search(item(data, 0), path, depth + 1);
  }

  std::vector<Dataset> datasets;

 private:
  const Pickled& item(const Pickled& whole, std::size_t k) const {
    return values_[k < whole.items.size() ? whole.items[k] : 0];
  }

  /// Under protocol 2, Python 3 writes bytes as a call that encodes text as Latin-1.
  SharedBytes from_latin1(const Pickled& call) {
    const std::string_view text = item(values_[call.arguments], 0).text;
    if ((decoded_ += text.size()) > 2 * owner_->size()) in_.fail("the pickle repeats its data");
    std::string bytes;
    for (std::size_t k = 0; k < text.size(); ++k) {
      const bool is_pair = (text[k] & 0x80) != 0 && k + 1 < text.size();
      bytes += is_pair ? static_cast<char>((text[k] & 3) << 6 | (text[k + 1] & 0x3F)) : text[k];
      if (is_pair) ++k;
    }
    return std::make_shared<const std::string>(std::move(bytes));
  }

  void add_array(const Pickled& state, const std::string& path) {
    std::vector<std::size_t> shape;
    for (const std::size_t size : item(state, 1).items) {
      const double count = values_[size].number;
      if (!(count >= 0 && count < 0x1p53) || shape.size() > 32) in_.fail("a shape is damaged");
      shape.push_back(static_cast<std::size_t>(count));
    }
    const Pickled& type = item(state, 2);
    std::string code(1, item(values_[type.state], 1).text == ">" ? '>' : '<');
    code += item(values_[type.arguments], 0).text.substr(0, 8);
    const Pickled& data = item(state, 4);
    const bool is_encoded = data.kind == Pickled::Kind::call;
    const SharedBytes owner = is_encoded ? from_latin1(data) : owner_;
    Cursor bytes(is_encoded ? std::string_view(*owner) : data.text, in_.source());
    bytes.set_binary(std::endian::little);
    if (auto array = numpy_dataset(path, code, shape, item(state, 3).number != 0, owner, bytes)) {
      datasets.push_back(std::move(*array));
    }
  }

  const std::vector<Pickled>& values_;
  const SharedBytes& owner_;
  const Cursor& in_;
  std::size_t visits_ = 0, decoded_ = 0;
};

}  // namespace

std::vector<Dataset> pickled_datasets(const std::string& path, const SharedBytes& owner,
                                      Cursor& in) {
  const auto [values, root] = Unpickler(in).run();
  ArrayFinder finder(values, owner, in);
  finder.search(values[root], path, 0);
  return std::move(finder.datasets);
}

}  // namespace sphbench
