import type { DialAction, KeyAction } from '@elgato/streamdeck';
import type { MediaImage } from '../protocol/state.js';
import { drawSignOnKey, drawSignOnStrip } from './draw/draw-sign.js';
import { drawTrackOnKey, drawTrackOnStrip, drawTrackOnTile } from './draw/draw-track.js';
import type { Cover, Face, Picture, Tile } from './draw/face.js';
import { FRAME_MS, Pace } from './pace.js';
import { STRIP_ITEM } from './settings.js';

export interface Showing {
  face: Face;
  /** Milliseconds until the face may differ though the state does not. */
  staleIn?: number;
}

export interface ScreenDeps {
  action: KeyAction | DialAction;
  /** Undefined leaves the last picture. */
  look(): Showing | undefined;
  coverOf(artwork: MediaImage[], side: number): Cover | 'loading' | undefined;
}

/** In pixels. No key has more than 120. */
const COVER_SIDES = { strip: 96, key: 128, tile: 256 };

/** The picture of one key, or of one dial's part of the touch strip. It is sent only when it differs. */
export class Screen {
  tile?: Tile;

  private readonly pace = new Pace();
  private sent = '';
  private cover?: Cover;
  private timer?: NodeJS.Timeout;

  constructor(private readonly deps: ScreenDeps) {}

  /** @param isNews False where only time has passed. */
  refresh(isNews = true): void {
    const wait = this.pace.wait(performance.now(), isNews);
    if (wait > 0) {
      this.refreshIn(wait, isNews);
      return;
    }
    this.stop();
    const showing = this.deps.look();
    if (!showing) return;
    const { svg, isMoving } = this.draw(showing.face);
    if (svg !== this.sent) this.send(svg);
    const next = isMoving ? 0 : showing.staleIn;
    if (next !== undefined) this.refreshIn(Math.max(next, FRAME_MS), false);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private refreshIn(ms: number, isNews: boolean): void {
    this.stop();
    this.timer = setTimeout(() => this.refresh(isNews), Math.ceil(ms));
  }

  private draw(face: Face): Picture {
    const { tile, deps } = this;
    const isDial = deps.action.isDial();
    if (!('player' in face)) {
      this.cover = undefined;
      return { svg: isDial ? drawSignOnStrip(face) : drawSignOnKey(face) };
    }
    const cover = deps.coverOf(face.player.artwork ?? [], COVER_SIDES[isDial ? 'strip' : tile ? 'tile' : 'key']);
    // The last cover stays for the moment that the next one takes, so that the key does not flash.
    if (cover !== 'loading') this.cover = cover;
    if (isDial) return drawTrackOnStrip(face, this.cover);
    return tile ? drawTrackOnTile(face, this.cover, tile) : drawTrackOnKey(face, this.cover);
  }

  private send(svg: string): void {
    const { action } = this.deps;
    this.sent = svg;
    this.pace.noteSent(performance.now());
    // Each in the form that Elgato's manual gives for it.
    if (action.isKey()) void action.setImage(`data:image/svg+xml,${encodeURIComponent(svg)}`);
    else void action.setFeedback({ [STRIP_ITEM]: `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}` });
  }
}
