import { Component, type ReactNode } from 'react';
import { Button } from './controls.tsx';
import { Failure } from './placeholder.tsx';

/** Keeps a fault in one pane from blanking the window. */
export class Guard extends Component<{ children: ReactNode }, { error: string | null }> {
  override state = { error: null };

  static getDerivedStateFromError(error: unknown) {
    return { error: error instanceof Error ? error.message : String(error) };
  }

  override render() {
    if (this.state.error === null) return this.props.children;
    return (
      <Failure title="Spanscope could not draw this" text={this.state.error}>
        <Button onClick={() => this.setState({ error: null })}>Try again</Button>
      </Failure>
    );
  }
}
