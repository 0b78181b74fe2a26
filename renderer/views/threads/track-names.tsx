// The column of names left of the canvas, with the buttons that fold and pin.
import { ChevronDown, ChevronRight, Pin, PinOff } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { formatDuration, type TimelineTrack } from '../../../trace-store/protocol/index.ts';
import type { Viewport } from '../../ui/canvas/row-canvas.tsx';
import { ClippedName } from '../../ui/controls/clipped-name.tsx';
import { IconButton } from '../../ui/controls/controls.tsx';
import { counted, formatShare } from '../../ui/text/names.ts';
import { type Band, bandsIn, ROW_HEIGHT } from './layout.ts';
import { setOpen, togglePin } from './state.ts';
import type { BusyTimes } from './use-tracks.ts';

const timeCounted = ({ isOfRange }: BusyTimes): string => (isOfRange ? 'the time range' : 'the time in view');

const fullName = ({ name, process }: Pick<TimelineTrack, 'name' | 'process'>): string =>
  process ? `${process} · ${name}` : name;

/** With a process, the track stands under no heading. A numbered thread gets the room first; otherwise its process does. */
const Name = ({ name, process }: { name: string; process?: string | null }) => (
  <span
    className={/\d$/.test(name) ? 'track-text numbered' : 'track-text'}
    data-copy={fullName({ name, process: process ?? null })}
  >
    {process && <ClippedName className="track-process" name={process} />}
    {process && ' '}
    <ClippedName name={name} />
  </span>
);

function FoldButton({ id, isOpen, children }: { id: string; isOpen: boolean; children: ReactNode }) {
  const Icon = isOpen ? ChevronDown : ChevronRight;
  return (
    <button type="button" className="track-fold" aria-expanded={isOpen} onClick={() => setOpen(id, !isOpen)}>
      <Icon aria-hidden />
      {children}
    </button>
  );
}

interface NamesProps {
  bands: Band[];
  viewport: Viewport;
  arePinned: boolean;
  busy: BusyTimes;
}

function TrackName({ band, track, arePinned, busy }: { band: Band; track: TimelineTrack } & NamesProps) {
  const name = <Name name={track.name} process={band.track && band.hasHeading ? null : track.process} />;
  const doing = track.kind === 'thread' || track.process ? 'busy' : 'something open';
  const busyUs = busy.usByTrack.get(track.key);
  const rowsLeft = track.rows - band.rows;
  return (
    <>
      <div
        className={band.isOpen ? 'track-name sticks' : 'track-name'}
        title={`${fullName(track)}: ${doing} for ${formatDuration(busyUs ?? 0)} of ${timeCounted(busy)}`}
      >
        {track.rows > 1 ? (
          <FoldButton id={track.key} isOpen={band.isOpen}>
            {name}
          </FoldButton>
        ) : (
          <span className="track-plain">{name}</span>
        )}
        <IconButton
          icon={arePinned ? PinOff : Pin}
          label={`${arePinned ? 'Unpin' : 'Pin'} ${fullName(track)}`}
          onClick={() => togglePin(track.key)}
        />
        <span className="track-share muted">{busyUs !== undefined && formatShare(busyUs / busy.lengthUs)}</span>
      </div>
      {band.isOpen && rowsLeft > 0 && (
        <button type="button" className="track-more" onClick={() => setOpen(track.key, true)}>
          Show {counted(rowsLeft, 'more row')}
        </button>
      )}
      {band.isOpen && rowsLeft === 0 && track.crowdedOut > 0 && (
        <span className="track-more muted">No room for {counted(track.crowdedOut, 'span')}</span>
      )}
    </>
  );
}

export const TrackNames = memo((props: NamesProps) => (
  <ul
    className="track-names"
    aria-label={`${props.arePinned ? 'Pinned tracks' : 'Tracks'}, and how busy each is in ${timeCounted(props.busy)}`}
  >
    {bandsIn(props.bands, props.viewport).map((band) => (
      <li
        key={(band.track ?? band.group).key}
        className={band.group ? 'track-heading' : band.hasHeading ? 'under-heading' : undefined}
        style={{ top: band.top * ROW_HEIGHT, height: band.rows * ROW_HEIGHT }}
      >
        {band.group ? (
          <div className="track-name" title={`${band.group.name}: ${counted(band.group.tracks.length, 'track')}`}>
            <FoldButton id={band.group.key} isOpen={band.isOpen}>
              <Name name={band.group.name} />
            </FoldButton>
            {!band.isOpen && <span className="muted">{band.group.tracks.length}</span>}
          </div>
        ) : (
          <TrackName {...props} band={band} track={band.track} />
        )}
      </li>
    ))}
  </ul>
));
