// The `into` clause.
#pragma once

#include "interpreter/session.hpp"

namespace pop {

/// `sweep.csv` becomes `sweep.2-of-8.csv`, so that shards that run at once do not replace each other's files.
std::string shard_name(const std::string& path, const Settings& settings);

/// Writes the result in the format of the path's extension. `rows` are those of the Outcome.
void write_result(const std::string& path, const Result& result, const std::vector<Data::List>& rows,
                  Language language);

} // namespace pop
