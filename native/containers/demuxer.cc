#include "containers/demuxer.h"

#include <algorithm>

namespace gstnode::containers {
namespace {

// Up to this far ahead, packets are read and dropped instead of seeking. That is cheap, and never
// goes back to a key frame that has been decoded already.
constexpr Time kFirstSeekDistance = 2 * kSecond;
constexpr Time kLaterSeekDistance = 20 * kSecond;
// The most bytes to queue while looking for a later key frame.
constexpr std::int64_t kMaxBytesAhead = 32 << 20;
// MPEG has a timestamp at least this often. Those before the first one after a seek are guesses.
constexpr Time kMpegTimestampInterval = 700 * kMillisecond;
constexpr int kHighestFrameRate = 1000;
// As long as a GIF can hold a frame. A header that asks for more is taken to be wrong.
constexpr Time kLongestHold = 656 * kSecond;

bool IsSubtitles(const AVStream& stream) {
  return stream.codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE;
}

// GIF and APNG frames are drawn over earlier ones, even if they are flagged as key frames.
bool HasFalseKeyFrames(const AVStream& stream) {
  const AVCodecID codec = stream.codecpar->codec_id;
  return codec == AV_CODEC_ID_GIF || codec == AV_CODEC_ID_APNG;
}

std::ptrdiff_t PlaceAmongItsType(const Container& container, const AVStream& stream) {
  const auto all = container.streams();
  return std::count_if(all.begin(), all.begin() + stream.index, [&stream](const AVStream* other) {
    return other->codecpar->codec_type == stream.codecpar->codec_type;
  });
}

void Attach(const std::vector<SideData>& side_data, AVPacket& packet) {
  for (const auto& [type, bytes] : side_data) {
    if (bytes.empty() || av_packet_get_side_data(&packet, type, nullptr) != nullptr) continue;
    const int size = static_cast<int>(bytes.size());
    std::copy_n(bytes.data(), size, Allocated(av_packet_new_side_data(&packet, type, size)));
  }
}

Time DecodedAt(const AVPacket& packet) { return packet.dts != kNoTime ? packet.dts : packet.pts; }

}  // namespace

AVRational FrameRateOf(const Container& container, const AVStream& stream) {
  const AVRational guess =
      av_guess_frame_rate(&container.context(), container.context().streams[stream.index], nullptr);
  const auto is_sound = [](AVRational rate) {
    return rate.num > 0 && rate.den > 0 && av_q2d(rate) < kHighestFrameRate;
  };
  // For uneven times, the guess is the rate of a grid that they all fall on.
  const AVRational average = stream.avg_frame_rate;
  if (is_sound(average) && (!is_sound(guess) || av_q2d(guess) > 1.9 * av_q2d(average)))
    return average;
  return is_sound(guess) ? guess : AVRational{0, 1};
}

Demuxer::Demuxer(const Input& input)
    : input_(input), origin_(input.settings.Number("origin")), origins_{{0, origin_}} {
  Open(0);
}

// Segments may renumber their streams, so after the first open the stream is found by its type.
AVStream& Demuxer::FindStream(const Container& container) const {
  for (AVStream* stream : container.streams()) {
    if (identity_ && input_.IsSegmented()
            ? stream->codecpar->codec_type == identity_->type &&
                  PlaceAmongItsType(container, *stream) == identity_->place
            : stream->index == input_.settings.Number("stream"))
      return *stream;
  }
  throw Error(GST_STREAM_ERROR_DEMUX, "its tracks change midway, which jobs cannot follow");
}

void Demuxer::Open(Time from) {
  stream_ = nullptr;
  container_.reset();
  if (input_.IsSegmented()) {
    const Time splice = OpenSegments(input_, from);
    // After a splice, the first timestamp stands for the time that the playlist gives.
    if (origins_.count(splice) == 0) {
      OpenSegments(input_, splice);
      const Container first(input_);
      origins_[splice] = OriginOf(first, FindStream(first)) - splice;
      OpenSegments(input_, from);
    }
    origin_ = origins_[splice];
    splice_ = splice;
    next_splice_ = SpliceAfter(input_, splice);
  }
  container_ = std::make_unique<Container>(input_);
  stream_ = &FindStream(*container_);
  // Only MP4 discards other streams. Other demuxers read through them anyway, and their packets
  // reveal splices, the time between subtitles, and whether the file is complete.
  for (AVStream* stream : container_->streams())
    if (stream != stream_ && container_->IsMp4()) stream->discard = AVDISCARD_ALL;
  const AVCodecParameters& parameters = *stream_->codecpar;
  const std::vector<std::uint8_t> extradata(parameters.extradata,
                                            parameters.extradata + parameters.extradata_size);
  if (!identity_)
    identity_ = {parameters.codec_type, parameters.codec_id,
                 PlaceAmongItsType(*container_, *stream_), extradata};
  if (parameters.codec_id != identity_->codec)
    throw Error(GST_STREAM_ERROR_DEMUX, "its codec changes midway, which jobs cannot follow");
  // MPEG-TS carries its codec configuration in its packets, so only MP4 has to announce a change.
  if (container_->IsMp4() && std::exchange(identity_->extradata, extradata) != extradata)
    announced_ = {{AV_PKT_DATA_NEW_EXTRADATA, extradata}};
  // MPEG-PS gives only some frames a time.
  const AVCodecID codec = parameters.codec_id;
  if (codec == AV_CODEC_ID_MPEG1VIDEO || codec == AV_CODEC_ID_MPEG2VIDEO)
    container_->context().flags |= AVFMT_FLAG_GENPTS;
  // Each connection to a live stream has timestamps of its own.
  if (input_.settings.Has("uri")) origin_ = OriginOf(*container_, *stream_);
  BeginNear(from);
}

void Demuxer::BeginNear(Time time) {
  using Jumps = Timestamps::Jumps;
  const bool is_sought = input_.settings.Flag("seekable") && !input_.IsSegmented();
  const bool may_jump =
      input_.IsSegmented() || input_.settings.Has("uri") || MayBeSpliced(*container_);
  packets_.emplace(*container_);
  timestamps_.emplace(origin_, time,
                      !may_jump   ? Jumps::kNone
                      : is_sought ? Jumps::kKeepGaps
                                  : Jumps::kCloseGaps);
  is_at_end_ = false;
}

bool Demuxer::Fetch() {
  while (!is_at_end_) {
    Packet packet = packets_->Read();
    if (!packet && input_.IsSegmented()) next_splice_ = SpliceAfter(input_, splice_);
    if (!packet && next_splice_ != kNever) {
      Open(next_splice_);
      continue;
    }
    if (!packet) {
      is_at_end_ = true;
      CheckEnd();
      break;
    }
    const AVStream& owner = *container_->context().streams[packet->stream_index];
    const bool is_ours = &owner == stream_;
    if (!is_ours && (container_->IsMp4() || !ShareClock(*container_, owner, *stream_))) continue;
    timestamps_->Convert(*packet, owner);
    if (!is_ours) {
      const Time now = timestamps_->now();
      if (!IsSubtitles(*stream_) || now == kNoTime || now - kSecond < position_) continue;
      packet = NewPacket();
      packet->pts = packet->dts = now;
      packet->flags = AV_PKT_FLAG_KEY;
    } else if (packet->size == 0) {
      // A decoder would take an empty packet for the end of the stream. It means a repeated frame.
      continue;
    }
    if (av_packet_get_side_data(packet.get(), AV_PKT_DATA_ENCRYPTION_INFO, nullptr) != nullptr)
      throw Error(GST_STREAM_ERROR_DECRYPT, "it is encrypted");
    // The last segment of a period of DASH may run on beyond it.
    if (next_splice_ != kNever && input_.settings.Flag("periods") &&
        packet->pts >= next_splice_ - Rounding())
      packet->flags |= AV_PKT_FLAG_DISCARD;
    if (is_ours) Attach(std::exchange(announced_, {}), *packet);
    position_ = std::max(position_, DecodedAt(*packet));
    ahead_.push_back(std::move(packet));
    return true;
  }
  return false;
}

const AVPacket* Demuxer::Peek() {
  return !ahead_.empty() || Fetch() ? ahead_.front().get() : nullptr;
}

Packet Demuxer::Next() {
  if (Peek() == nullptr) return {};
  Packet packet = std::move(ahead_.front());
  ahead_.pop_front();
  has_given_any_ = true;
  Attach(std::exchange(carried_, {}), *packet);
  return packet;
}

void Demuxer::Drop(std::size_t count) {
  for (; count > 0; --count, ahead_.pop_front()) {
    const AVPacket& packet = *ahead_.front();
    for (int i = 0; i < packet.side_data_elems; ++i) {
      const auto& [data, size, type] = packet.side_data[i];
      if (type != AV_PKT_DATA_PALETTE && type != AV_PKT_DATA_NEW_EXTRADATA) continue;
      const auto is_outdated = [kind = type](const SideData& old) { return old.type == kind; };
      carried_.erase(std::remove_if(carried_.begin(), carried_.end(), is_outdated), carried_.end());
      carried_.push_back({type, {data, data + size}});
    }
  }
}

Time Demuxer::ShownAt(const AVPacket& packet) const {
  if (packet.pts != kNoTime || packet.dts == kNoTime) return packet.pts;
  return packet.dts + stream_->codecpar->video_delay * UsualDuration();
}

bool Demuxer::SkipTo(Time time, std::size_t least) {
  if (HasFalseKeyFrames(*stream_) || Peek() == nullptr) return false;
  const bool is_video = stream_->codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
  const Time distance = is_video && has_given_any_ ? kLaterSeekDistance : kFirstSeekDistance;
  bool has_moved =
      input_.settings.Flag("seekable") && position_ != kNoTime && time - position_ > distance;
  if (has_moved) Seek(time);
  std::int64_t bytes = 0;
  for (std::size_t i = 0; bytes < kMaxBytesAhead && (i < ahead_.size() || Fetch()); ++i) {
    const AVPacket& packet = *ahead_[i];
    const Time shown = ShownAt(packet);
    if (DecodedAt(packet) > time) break;
    bytes += packet.size;
    const bool is_key = IsKeyFrame(packet) || !is_video;
    if (!is_key || shown == kNoTime || shown > time || i < (has_moved ? 1 : least)) continue;
    Drop(i);
    i = 0;
    bytes = 0;
    has_moved = true;
  }
  return has_moved;
}

void Demuxer::GoBackTo(Time time) {
  // Side data that was carried over from later packets does not apply at the start.
  Seek(input_.settings.Flag("seekable") ? time : 0);
  if (!input_.IsSegmented() && (time <= 0 || !input_.settings.Flag("seekable"))) carried_.clear();
  if (time > 0) SkipTo(time);
}

// Demuxers land wherever their index, or a guess, takes them. So each seek is checked by the
// packets that follow, and is tried again from further back, at worst from the start.
void Demuxer::Seek(Time time) {
  const bool is_mpeg = container_->Is("mpegts,mpeg");
  for (Time back = is_mpeg ? 2 * kSecond : 0; back < time; back = std::max(kSecond, 4 * back)) {
    Drop(ahead_.size());
    position_ = kNoTime;
    const Time target = time - back;
    if (input_.IsSegmented()) {
      Open(target);
    } else {
      // Most containers index only their video.
      AVFormatContext& context = container_->context();
      const AVStream* guide = context.streams[av_find_default_stream_index(&context)];
      if (container_->IsMp4() || !ShareClock(*container_, *guide, *stream_)) guide = stream_;
      const std::int64_t ticks = ToTicks(target + origin_, guide->time_base);
      if (!container_->Seek(guide->index, ticks, AVSEEK_FLAG_BACKWARD)) break;
      BeginNear(target);
      const Time landed = is_mpeg && Peek() != nullptr ? position_ : kNoTime;
      while (landed != kNoTime && position_ < landed + kMpegTimestampInterval && Peek() != nullptr)
        Drop(1);
    }
    if (FindKeyFrameBy(time)) return;
  }
  Drop(ahead_.size());
  position_ = kNoTime;
  Open(0);
}

bool Demuxer::FindKeyFrameBy(Time time) {
  const bool is_video = stream_->codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
  for (; const AVPacket* packet = Peek(); Drop(1)) {
    const Time shown = ShownAt(*packet);
    if ((IsKeyFrame(*packet) || !is_video) && shown != kNoTime) return shown <= time;
    if (DecodedAt(*packet) > time) break;
  }
  return false;
}

void Demuxer::CheckEnd() {
  container_->CheckIndex();
  // Other formats state no duration, or one that writers are known to make up.
  const AVFormatContext& context = container_->context();
  if (!container_->Is("matroska,flv,asf,mxf,ogg,flac,mp3,caf,wv,tta") || input_.IsSegmented() ||
      context.duration_estimation_method != AVFMT_DURATION_FROM_STREAM || end() == kNoTime)
    return;
  const Time stated = ToTime(context.duration, AVRational{1, AV_TIME_BASE});
  // Some writers count the duration from zero and some from the first packet, so accept either.
  const Time reached = end() + std::max<Time>(origin_, 0) + DelayOf(*stream_->codecpar);
  const Time slack = container_->Is("flac,mp3")
                         ? 60 * kMillisecond
                         : kSecond / 4 + std::min(2 * timestamps_->longest_step(), 10 * kSecond);
  // Most writers of Matroska do not store how long a frame lasts, so the last may be held for long.
  if (reached + kSecond / 4 < stated && stated - reached <= kLongestHold &&
      container_->HasReadUpToCues()) {
    held_until_ = end() + stated - reached;
    return;
  }
  if (reached + slack >= stated) return;
  const std::string lengths =
      AdoptString(g_strdup_printf("%" G_GINT64_FORMAT " of its %" G_GINT64_FORMAT " ms",
                                  gint64{reached / kMillisecond}, gint64{stated / kMillisecond}));
  throw Error(GST_STREAM_ERROR_DEMUX, "it is truncated or damaged: it ends after " + lengths);
}

AVRational Demuxer::FrameRate() const { return FrameRateOf(*container_, *stream_); }

Time Demuxer::UsualDuration() const {
  const AVRational rate = FrameRate();
  return rate.num > 0 ? ToTime(1, av_inv_q(rate)) : kSecond / 25;
}

Time Demuxer::StatedEnd() const {
  if (held_until_ != kNoTime && stream_->codecpar->codec_type == AVMEDIA_TYPE_VIDEO)
    return held_until_;
  if (!container_->IsMp4() || input_.IsSegmented() || !StatesLength(*stream_)) return kNoTime;
  const Time start = std::max<Time>(ToTime(stream_->start_time, stream_->time_base), 0);
  return start + ToTime(stream_->duration, stream_->time_base) - origin_;
}

}  // namespace gstnode::containers
