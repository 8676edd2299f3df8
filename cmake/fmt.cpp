// The compiled part of fmt, for a build that has only its headers. With FMT_HEADER_ONLY, every unit
// would compile all of this again.

#include <fmt/format-inl.h>

#include <locale>

#if FMT_VERSION < 110000
template std::locale fmt::detail::locale_ref::get<std::locale>() const;
#endif

namespace fmt::detail {

template char decimal_point_impl<char>(locale_ref);
template thousands_sep_result<char> thousands_sep_impl<char>(locale_ref);
template dragonbox::decimal_fp<float> dragonbox::to_decimal(float) noexcept;
template dragonbox::decimal_fp<double> dragonbox::to_decimal(double) noexcept;

}  // namespace fmt::detail
