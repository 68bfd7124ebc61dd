import { unlessBusy } from '../../common/errors';
import type { Handle } from '../../core/runtime/handle';
import { handleBehind } from '../../core/runtime/wrappers';
import { missingStreamError } from '../linking/missing-streams';
import type { PipelineLifecycle } from '../run/lifecycle';
import type { Message } from './messages';

/** Adds what the run knows from earlier messages: its streams and its missing plugins. */
export function review(pipeline: Handle, lifecycle: PipelineLifecycle, message: Message): Message {
  if (!lifecycle.run) return message;
  const { missing, streams } = lifecycle.run.current;
  if (message.type === 'stream-collection' || message.type === 'streams-selected')
    streams.update(message);
  if (message.type === 'element' && message.name === 'missing-plugin') {
    const error = missing.note(message.source.name, message.fields);
    if (error) lifecycle.post('error', handleBehind(message.source)!, error);
  }
  if (message.type !== 'error') return message;
  // not-linked may mean that a stream-aware element found only streams that nothing downstream accepts.
  const isLoose = message.error.debug?.includes('reason not-linked');
  const cause = (isLoose && unlessBusy(() => missingStreamError(pipeline))) || message.error;
  const error = missing.blame(cause);
  if (error !== cause) missing.clear();
  return { ...message, error };
}
