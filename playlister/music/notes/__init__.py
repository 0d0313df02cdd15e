"""From a recording to notes, and from notes to MIDI and MusicXML."""
