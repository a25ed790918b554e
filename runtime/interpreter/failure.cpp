#include "interpreter/failure.hpp"

#include "model/scope.hpp"
#include "support/budget.hpp"

namespace pop {
namespace {

Diagnostic out_of_time(std::optional<double> timeout) {
  if (timeout)
    return {"out-of-time", phrase("this could not be finished within the limit of {} s", *timeout),
            phrase("Raise `--timeout`, or ask for less.")};
  return {"out-of-time", phrase("this could not be finished: it takes too long, or its formulas grow too large"),
          phrase("Allow more time, as with `--timeout 60`, or give more parameters a value.")};
}

std::vector<Diagnostic> diagnose(std::optional<double> timeout) {
  const auto fault = [](const char* cause) -> std::vector<Diagnostic> {
    return {{"internal-error",
             phrase("Pop has met a fault of its own: {}", cause),
             phrase("Please report it, with the script."),
             {}}};
  };
  try {
    throw;
  } catch (const model::Errors& errors) {
    return errors.all;
  } catch (const Error& error) {
    return {error.diagnostic};
  } catch (const Interrupted&) {
    return {{"interrupted", phrase("interrupted"), phrase("This statement has changed nothing."), {}}};
  } catch (const OutOfBudget&) {
    return {out_of_time(timeout)};
  } catch (const std::bad_alloc&) {
    return {{"too-large", phrase("there is not enough memory for this"), phrase("Ask for less."), {}}};
  } catch (const std::exception& error) {
    return fault(error.what());
  } catch (...) {
    return fault("exception");
  }
}

} // namespace

std::vector<Diagnostic> describe_failure(const Span& place, std::optional<double> timeout) {
  std::vector<Diagnostic> found = diagnose(timeout);
  for (Diagnostic& diagnostic : found)
    if (!diagnostic.span.source) diagnostic.span = place;
  return found;
}

} // namespace pop
