// The headers of users' apps are templates, so only an app shows whether they compile.
#include <grape/library.h>

#include "python/graphscope/cli/templates/cpp/reach.h"
#include "tests/cpp/apps.h"

template class grape::detail::Library<
    Reach<grape::Fragment<std::string, grape::EmptyType, grape::EmptyType, grape::EmptyType>>>;
template class grape::detail::Library<
    probe::Survey<grape::Fragment<int64_t, int64_t, double, float>>>;
