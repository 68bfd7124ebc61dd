#pragma once

#include <optional>

#include "containers/packets.h"

namespace gstnode::containers {

// The header of a stream that is copied. A container states the codec's configuration once, so a
// stream that changes it midway would be written as garbage from there on, and is refused.
class CopiedStream {
 public:
  // The setting `muxer` says where it is copied to.
  explicit CopiedStream(const Demuxer& demuxer);

  const std::shared_ptr<StreamHeader>& header() const { return header_; }
  AVCodecParameters& parameters() const { return *header_->parameters; }

  // Gives a packet the form that muxers take. False if it is damaged.
  bool Prepare(AVPacket& packet);

 private:
  using Configuration = std::vector<std::uint8_t>;

  Configuration ConfigurationWithin(const AVPacket& packet);

  const Demuxer& demuxer_;
  std::shared_ptr<StreamHeader> header_;
  // Bitstream filters: MPEG-TS repeats the codec configuration in-band, while other containers
  // store it in the header.
  std::optional<PacketFilter> adts_remover_;
  std::optional<PacketFilter> parameter_set_finder_;
  std::optional<PacketFilter> repeater_;
  // The configuration in the input's header, and the first one found in its packets.
  Configuration stated_;
  Configuration first_configuration_;
  bool is_first_ = true;
};

}  // namespace gstnode::containers
