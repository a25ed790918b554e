#include "support/phrase.hpp"

namespace pop {

Argument::Argument(std::string text) : value_(std::make_shared<Value>(std::move(text))) {}
Argument::Argument(std::string_view text) : Argument(std::string(text)) {}
Argument::Argument(const char* text) : Argument(std::string(text)) {}
Argument::Argument(double number) : value_(std::make_shared<Value>(number)) {}
Argument::Argument(Tag, long count) : value_(std::make_shared<Value>(count)) {}
Argument::Argument(Math math) : value_(std::make_shared<Value>(std::move(math))) {}
Argument::Argument(Phrase inner) : Argument(Series{{std::move(inner)}}) {}
Argument::Argument(Series series) : value_(std::make_shared<Value>(std::move(series))) {}

Phrase phrase_from(std::string_view pattern, std::initializer_list<Argument> arguments) { return {pattern, arguments}; }

Phrase just(const Argument& value) { return phrase_from("{}", {value}); }

} // namespace pop
