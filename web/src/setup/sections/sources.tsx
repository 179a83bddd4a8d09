import type { JSX } from 'preact';
import type { SourceReport } from '../../../../src/protocol/state.js';
import { WithCode } from '../../shared/message.js';
import { Section } from '../parts/section.js';

const TITLES: Record<string, string> = {
  mpris: 'Desktop players',
  pulse: 'System volume',
  macos: 'Mac players and volume',
  windows: 'Windows players and volume',
  published: 'Apps that publish to nowplayd',
  demo: 'The demo player',
};

function standing({ status, reason }: SourceReport): [tone: string, word: string] {
  if (status === 'starting') return ['', 'Starting'];
  if (status === 'down') return ['bad', 'Not working'];
  return reason ? ['so-so', 'Limited'] : ['good', 'Working'];
}

function Source({ source }: { source: SourceReport }): JSX.Element {
  const { name, using, reason, fix } = source;
  const [tone, word] = standing(source);
  return (
    <li class="source">
      <div class="row">
        <p class="words">
          <span class="name">{TITLES[name] ?? name}</span>{' '}
          <span class="soft">{[name in TITLES && name, using].filter(Boolean).join(', ')}</span>
        </p>
        <p class={`standing ${tone}`}>{word}</p>
      </div>
      {(reason || fix) && (
        <p class="advice">
          <span class="soft">{reason && <WithCode text={reason} />}</span> {fix && <WithCode text={fix} />}
        </p>
      )}
    </li>
  );
}

export function Sources({ sources }: { sources: SourceReport[] }): JSX.Element {
  return (
    <Section id="sources" about="Where nowplayd looks for players. If one is missing, the reason is here.">
      <ul>
        {sources.map((source) => (
          <Source key={source.name} source={source} />
        ))}
      </ul>
    </Section>
  );
}
