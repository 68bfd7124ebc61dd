// libavformat cannot write ID3's comment (COMM) and lyrics (USLT) frames, and writes a TXXX
// instead, where players do not look. All three hold an encoding, a name and a text, but COMM and
// USLT have a language before the name. So a TXXX with a three-letter name can become either.
#pragma once

#include <functional>

#include "containers/av.h"

namespace gstnode::containers {

// Calls `write_header`, which has to write all of an MP3's tag, and mends those frames in it.
void WriteId3Tag(AVFormatContext& context, const std::function<void()>& write_header);

}  // namespace gstnode::containers
