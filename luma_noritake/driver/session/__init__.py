"""Tracks what the module should show, and restores it after a fault. Start with ``base``.

The module is *in step* while it is not known to have missed a byte. These words for bringing it
back into step are not synonyms:

=============  ==================================================================================
restart        The whole procedure, in ``restart.py``: resynchronise the module, then rebuild it.
resynchronise  Bring the module to the start of a command. Send *filler*, which is harmless bytes
               that complete any unfinished command, and then usually a reset.
reset          The module's own command that blanks the glass and restores its default settings.
               ``Session.reset`` is a restart from a blank state.
reboot         A pulse on the reset pin, /RES. If that is wired, a restart may begin with one.
rebuild        Send the brightness, the effects and the picture from the ``State``.
repaint        Send the whole picture again. ``Session.repaint`` is a restart that needs no reset,
               except on a sign.
recovery       A restart that follows a fault. Only these count in ``Counters.recoveries``.
reconnect      A restart that tries to end an *outage*, a failure of the link that is waited out.
=============  ==================================================================================

To resynchronise *gently* is to leave out the reset. A *gentle start* is a start-up of that kind,
which leaves the last program's picture on the glass until there is a new one.
"""
