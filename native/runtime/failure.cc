#include "runtime/failure.h"

#include <array>

#include "runtime/ref.h"

namespace gstnode {

Failure::Failure(const GError& error) : Failure(ErrorCode(error), error.message) {}

std::string ErrorCode(const GError& error) {
  struct Domain {
    GQuark quark;
    GType codes;
    const char* prefix;
  };
  const std::array<Domain, 5> domains{{
      {GST_CORE_ERROR, GST_TYPE_CORE_ERROR, "core/"},
      {GST_LIBRARY_ERROR, GST_TYPE_LIBRARY_ERROR, "library/"},
      {GST_RESOURCE_ERROR, GST_TYPE_RESOURCE_ERROR, "resource/"},
      {GST_STREAM_ERROR, GST_TYPE_STREAM_ERROR, "stream/"},
      {GST_PARSE_ERROR, GST_TYPE_PARSE_ERROR, ""},
  }};
  for (const Domain& domain : domains) {
    if (domain.quark != error.domain) continue;
    const char* nick = EnumNick(domain.codes, error.code);
    if (nick != nullptr) return std::string(domain.prefix) + nick;
  }
  return "core/failed";
}

const char* EnumNick(GType type, int value) {
  const Owned<GEnumClass, g_type_class_unref> choices(
      static_cast<GEnumClass*>(g_type_class_ref(type)));
  const GEnumValue* choice = g_enum_get_value(choices.get(), value);
  return choice != nullptr ? choice->value_nick : nullptr;
}

}  // namespace gstnode
