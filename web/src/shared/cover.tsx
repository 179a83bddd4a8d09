import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { MediaImage } from '../../../src/protocol/state.js';
import { onServer } from './server-address.js';

export interface Picture {
  src: string;
  /** Width over height: the cover of a video is seldom square. */
  ratio: number;
}

const NO_COVER: Picture = { src: onServer('/no-cover.svg'), ratio: 1 };

/** The address of the smallest size that is at least `side` pixels wide, else of the largest. */
export function coverAddress(artwork: MediaImage[] | undefined, side: number): string | undefined {
  const image = artwork?.find(({ sizes }) => Number.parseInt(sizes, 10) >= side) ?? artwork?.at(-1);
  return image && onServer(image.src);
}

/** How long the last cover stays when a track has none: a new track's cover may come a moment after its title. */
const GRACE_MS = 400;

/** The picture at an address once it has loaded, so that one cover gives way to the next with no blank between. */
export function usePicture(address: string | undefined): Picture | undefined {
  const [picture, setPicture] = useState(address ? undefined : NO_COVER);
  useEffect(() => {
    const timer = setTimeout(() => setPicture(NO_COVER), address ? GRACE_MS * 5 : GRACE_MS);
    const image = new Image();
    if (address) {
      const settle = (loaded: Picture): void => {
        clearTimeout(timer);
        setPicture(loaded);
      };
      image.onload = () => settle({ src: address, ratio: image.naturalWidth / image.naturalHeight });
      image.onerror = () => settle(NO_COVER);
      image.src = address;
    }
    return () => {
      clearTimeout(timer);
      image.onload = image.onerror = null;
    };
  }, [address]);
  return picture;
}

/** Decoration: the title always stands beside it. */
export function Cover({ artwork, side }: { artwork?: MediaImage[]; side: number }): JSX.Element {
  const picture = usePicture(coverAddress(artwork, side));
  return picture ? <CoverImage picture={picture} /> : <span class="cover" />;
}

export function CoverImage({ picture }: { picture: Picture }): JSX.Element {
  // Left to itself, WebKit paints a blank while it decodes a large picture.
  return (
    <img
      class="cover"
      src={picture.src}
      alt=""
      decoding="sync"
      draggable={false}
      style={{ '--ratio': picture.ratio }}
    />
  );
}
