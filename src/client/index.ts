/**
 * `nowplayd/client`, for browsers and Node: a controller that follows and drives players, and two ways to be one.
 * Everything that this file exports is public, and nothing else in this folder is.
 */
export type { Action, MediaSessionAction } from '../protocol/actions.js';
export type { CommandParameters, CommandReply } from '../protocol/commands.js';
export { markAsEcho } from '../protocol/echo-mark.js';
export { type ErrorCode, NowplaydError } from '../protocol/errors.js';
export type { MediaImage, NowPlaying, Player, State, SystemOutput } from '../protocol/state.js';
export {
  type Controller,
  type ControllerEvents,
  type ControllerOptions,
  createController,
  type SoundOutput,
} from './controller.js';
export type { Unsubscribe } from './emitter.js';
export { MediaMetadata, type MediaMetadataInit } from './media-metadata.js';
export {
  createMediaSession,
  type MediaPositionState,
  type MediaSession,
  type MediaSessionActionHandler,
} from './media-session.js';
export type { MediaSessionActionDetails, SessionOptions } from './published-session.js';
export {
  type ActionListener,
  createPublisher,
  type MediaAction,
  type MediaActionEvent,
  type Publisher,
} from './publisher.js';
export type { ServerAccess } from './request.js';
export type { ChapterInit, ImageInit, MediaState, TimelineUpdate } from './session-fields.js';
